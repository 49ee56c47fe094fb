"""What a scenario should expand to, and what it depends on, worked out without modmacro.

The random walk writes its files as lists of statements. This module renders them as macro text, and
also interprets them directly. Like the real expander it learns about the world only by asking
questions, and a scenario is stale when one of them has another answer.
"""

import os

TEMPLATES = {
    "text": "{0}\n",
    "use": "{0} is @{{{0}}}\n",
    "define": "@#define {0} = {1}\n",
    "undef": "@#undef {0}\n",
    "require": '@#require {0} "What is {0}?"\n',
    "include": '@#include "{0}"\n',
    "import": '@#import "{0}"\n',
    "ifdef": "@#ifdef {0}\n{1}@#else\n{2}@#endif\n",
    "exists": '@#if exists("{0}")\n{1}@#else\n{2}@#endif\n',
    "error": '@#error "{0}"\n',
}


def render(statements):
    """A statement is a tuple: a key of TEMPLATES and its arguments, of which a block is a list."""
    return "".join(TEMPLATES[kind].format(*(render(part) if isinstance(part, list) else part
                                            for part in parts))
                   for kind, *parts in statements)


class World:
    """The files on disk and the inputs. Each method but `source` is a question."""

    def __init__(self, search_list):
        self.search_list = search_list
        self.inputs = {}
        self.forced = set()
        self.programs = {}

    def source(self, statements):
        """The text of a file with these statements."""
        text = render(statements)
        self.programs[text] = statements
        return text

    def content(self, path):
        return path.read_text() if path.is_file() else None

    def presence(self, path):
        return path.is_file()

    def link(self, path):
        return os.readlink(path) if path.is_symlink() else None

    def value(self, name):
        return self.inputs.get(name)

    def is_forced(self, name):
        return name in self.forced


class Failed(Exception):
    pass


class Expansion:
    """`text` is None when the scenario fails. `trace` maps each question asked to its answer."""

    def __init__(self, world, entry):
        self.world, self.entry = world, entry
        self.trace, self.names, self.imported, self.lines = {}, {}, set(), []
        try:
            self.run(world.programs[self.ask_about(world.content, entry)], entry)
            self.text = "".join(self.lines)
        except Failed:
            self.text = None

    def changes(self):
        return [f"{question.__name__} of {subject}"
                for (question, subject), answer in self.trace.items() if question(subject) != answer]

    def ask(self, question, subject):
        return self.trace.setdefault((question, subject), question(subject))

    def ask_about(self, question, path):
        """The way to a file counts too: a link that is made or retargeted is a change."""
        self.ask(self.world.link, path.parent)
        self.ask(self.world.link, path)
        return self.ask(question, path)

    def places(self, name, file):
        return [folder / name for folder in (file.parent, self.entry.parent, *self.world.search_list)]

    def find(self, question, places):
        return next((path for path in places if self.ask_about(question, path)), None)

    def load(self, name, file):
        path = self.find(self.world.content, self.places(name, file))
        if not path:
            raise Failed
        return path.parent.resolve() / name, self.world.programs[self.world.content(path)]

    def lookup(self, name):
        return self.names[name] if name in self.names else self.ask(self.world.value, name)

    def bind(self, name, value):
        if not self.ask(self.world.is_forced, name):
            self.names[name] = value

    def run(self, statements, file):
        for kind, *parts in statements:
            getattr(self, f"run_{kind}")(file, *parts)

    def run_text(self, file, text):
        self.lines.append(f"{text}\n")

    def run_use(self, file, name):
        self.lines.append(f"{name} is {self.lookup(name)}\n")

    def run_define(self, file, name, value):
        self.bind(name, value)

    def run_undef(self, file, name):
        self.bind(name, None)

    def run_require(self, file, name):
        if self.lookup(name) is None:
            raise Failed

    def run_include(self, file, name):
        path, statements = self.load(name, file)
        if path.parent == file.parent:  # Dynare skips this place, and another file for it is a warning.
            self.find(self.world.presence, self.places(name, file)[1:])
        self.run(statements, path)

    def run_import(self, file, name):
        """A library holds only text, which is dropped, and defaults for names that are unbound."""
        path, statements = self.load(name, file)
        if path not in self.imported:
            self.imported.add(path)
            for kind, *parts in statements:
                if kind == "define" and self.lookup(parts[0]) is None:
                    self.bind(*parts)

    def run_ifdef(self, file, name, then, otherwise):
        self.run(otherwise if self.lookup(name) is None else then, file)

    def run_exists(self, file, name, then, otherwise):
        self.run(then if self.find(self.world.presence, self.places(name, file)) else otherwise, file)

    def run_error(self, file, message):
        raise Failed
