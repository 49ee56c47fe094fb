"""The project that the random walk goes over, and the changes that it makes.

Includes are found by bare names in several folders, so that they shadow each other. Each includes
only later ones, so that there is no circle. Each text holds a serial number, so no two are equal.
"""

import datetime
import itertools
import os

from rig import link, replace, write_keeping_times
from walk_model import World

ENTRIES = [f"s{number}.mod" for number in range(8)]
INCLUDES = [f"i{number}.inc" for number in range(6)]
LIBRARIES = {"a.lib": "A", "c.lib": "C"}  # each holds the default of one input
MARKERS = ["m0", "m1"]  # only ever asked about
OLD_FILES = [f"old{number}.inc" for number in range(8)]  # changed in turn, so that they grow old
FILE_INPUTS, COMMAND_INPUTS = "AB", "CD"
INPUTS = FILE_INPUTS + COMMAND_INPUTS


class Project:
    def __init__(self, root, outside, chance):
        self.root, self.outside, self.chance = root, outside, chance
        self.world = World([root / "lib", outside / "last"])
        self.serials, self.old_files = itertools.count(100_000), itertools.cycle(OLD_FILES)
        self.subfolder = root / "scenarios/x"
        for folder in (*self.folders(), root / "targets"):
            folder.mkdir(parents=True)
        (root / "lib").symlink_to("lib1")
        for name in (*INCLUDES, *LIBRARIES, *OLD_FILES):
            self.write(outside / "last" / name)
        for name in ENTRIES:
            self.write(chance.choice(self.folders()[:2]) / name)
        self.write_flags_file()
        self.change_date()

    def folders(self):
        return [self.root / "scenarios", self.subfolder, self.root / "lib1", self.root / "lib2",
                self.outside / "last"]

    def files(self):
        return sorted(path for folder in self.folders() for path in folder.iterdir()
                      if path.is_file() and path.name not in OLD_FILES)

    def scenarios(self):
        return {str(path.relative_to(self.root / "scenarios"))[:-4]: path
                for path in self.files() if path.name in ENTRIES}

    def statement(self, includes, depth):
        pick, name = self.chance.choice, self.chance.choice(INPUTS)

        def block():
            return self.statements(includes, depth + 1)

        makers = [
            (6 if includes else 0, lambda: ("include", pick(includes))),
            (1, lambda: ("include", pick(OLD_FILES))),
            (1.5, lambda: ("import", pick(list(LIBRARIES)))),
            (3 if depth < 2 else 0, lambda: ("ifdef", name, [("use", name), *block()], block())),
            (1.5 if depth < 2 else 0, lambda: ("exists", pick(MARKERS + INCLUDES[:1]), block(), block())),
            (1, lambda: ("define", name, self.chance.randrange(3))),
            (1, lambda: ("undef", name)),
            (0.4, lambda: ("use", "__DATE__")),
            (0.2, lambda: ("require", name)),
            (0.03, lambda: ("error", "stop")),
        ]
        weights, makers = zip(*makers)
        return self.chance.choices(makers, weights)[0]()

    def statements(self, includes, depth):
        return [self.statement(includes, depth) for _ in range(self.chance.randrange(2 if depth else 4))]

    def new_text(self, name):
        statements = [("text", next(self.serials))]
        if name in ENTRIES:
            statements += [("include", OLD_FILES[ENTRIES.index(name)]), *self.statements(INCLUDES, 0)]
        elif name in INCLUDES:
            statements += self.statements(INCLUDES[INCLUDES.index(name) + 1:], 0)
        elif name in LIBRARIES:
            statements.append(("define", LIBRARIES[name], self.chance.randrange(3)))
        return self.world.source(statements)

    def write(self, path):
        path.write_text(self.new_text(path.name))

    def bind(self, name):
        """Gives an input another value, or none."""
        self.world.inputs[name] = self.chance.choice((None, 0, 1, 2))
        self.world.forced.discard(name)
        if self.world.inputs[name] is not None and self.chance.random() < 0.3:
            self.world.forced.add(name)

    def flags(self, names):
        return [f"{'--set=' if name in self.world.forced else '-D'}{name}={self.world.inputs[name]}"
                for name in names if self.world.value(name) is not None]

    def write_flags_file(self):
        lines = [f"# {next(self.serials)}", "-Ilib", "-I../outside/last", *self.flags(FILE_INPUTS)]
        (self.root / "modmacro.flags").write_text("\n".join(lines) + "\n")

    def command_line(self):
        return self.flags(COMMAND_INPUTS)

    def change_date(self):
        day = self.chance.randrange(1, 20_000)
        self.epoch = day * 86400
        self.world.inputs["__DATE__"] = str(datetime.date(1970, 1, 1) + datetime.timedelta(day))

    def change_command_line(self):
        if self.chance.random() < 0.2:
            self.change_date()
            return "date"
        self.bind(self.chance.choice(COMMAND_INPUTS))
        return f"command_line {self.command_line()}"

    def change(self):
        """Makes one change to the files, and says which."""
        weights = {self.edit: 4, self.replace: 3, self.touch: 1, self.rewrite: 1, self.create: 3,
                   self.delete: 4, self.move: 2, self.link: 1, self.edit_slyly: 1, self.edit_flags: 3,
                   self.retarget_folder: 0.7, self.rename_folder: 0.5, self.copy_folder: 0.3, self.mend: 3}
        change, = self.chance.choices(list(weights), list(weights.values()))
        return f"{change.__name__} {change(self.chance.choice(self.files()))}"

    def place_for(self, name):
        return self.chance.choice(self.folders()[:2] if name in ENTRIES else self.folders()) / name

    def edit(self, path):
        self.write(path)
        return path

    def replace(self, path):
        replace(path, self.new_text(path.name))
        return path

    def touch(self, path):
        os.utime(path)
        return path

    def rewrite(self, path):
        replace(path, path.read_text())
        return path

    def create(self, _):
        name = self.chance.choice((*ENTRIES, *INCLUDES, *LIBRARIES, *MARKERS * 2))
        return self.edit(self.place_for(name))

    def delete(self, path):
        if path.name in ENTRIES and len(self.scenarios()) < 6:
            return None
        path.unlink()
        return path

    def mend(self, _):
        """Puts back the includes of last resort, or most scenarios would be failing most of the time."""
        paths = [self.outside / "last" / name for name in (*INCLUDES, *LIBRARIES)]
        return [self.edit(path) for path in paths if not path.exists()]

    def move(self, path):
        name = self.chance.choice(ENTRIES) if path.name in ENTRIES else path.name
        return f"{path} to {path.rename(self.place_for(name))}"

    def link(self, path):
        target = self.root / f"targets/{self.chance.randrange(3)}.{path.name}.target"
        target.write_text(self.new_text(path.name))
        link(path, target)
        return f"{path} to {target}"

    def edit_slyly(self, _):
        """Only the ctime tells of this."""
        path = self.outside / "last" / next(self.old_files)
        write_keeping_times(path, self.new_text(path.name))
        return path

    def edit_flags(self, _):
        self.bind(self.chance.choice(FILE_INPUTS))
        self.write_flags_file()
        return self.flags(FILE_INPUTS)

    def retarget_folder(self, _):
        link(self.root / "lib", self.chance.choice(("lib1", "lib2")))
        return os.readlink(self.root / "lib")

    def rename_folder(self, _):
        self.subfolder = self.subfolder.rename(self.subfolder.with_name(self.chance.choice("xyz")))
        return self.subfolder

    def copy_folder(self, _):
        """Puts a new folder with the same files in the place of one."""
        folder = self.chance.choice(self.folders()[1:4])
        former = folder.rename(self.outside / "former")
        folder.mkdir()
        for path in list(former.iterdir()):
            path.rename(folder / path.name)
        former.rmdir()
        return folder
