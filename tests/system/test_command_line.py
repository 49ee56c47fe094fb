"""Wrong calls; and that help, the man pages, the reference and completion say the same."""

import re
import shutil
import unittest

from harness import MODMACROD, PROGRAMS, SOURCE, SystemTest

MADE = PROGRAMS / "packaging"
FLAG = r"--[a-z][a-z-]+|-Werror|-[A-Za-z]\b"


class WrongCallTest(SystemTest):
    def test_each_names_its_fault(self):
        self.write("a.mod", "")
        for call, fault in {
            "": "usage: modmacro COMMAND",
            "-j2": "usage: modmacro COMMAND",
            "--verison": "did you mean '--version'?",
            "biuld": "unknown command 'biuld'; did you mean 'build'?",
            "help frobnicate": "unknown command 'frobnicate'",
            "build --no-wacth": "unknown flag '--no-wacth'; did you mean '--no-watch'?",
            "build --reh": "did you mean '--rehash'?",
            "build -Z": "'build' has no flag '-Z'",
            "expand a.mod --no-watch": "'expand' has no flag '--no-watch'",
            "build -o": "-o needs DIR",
            "build --output=": "--output needs DIR",
            "build --rehash=yes": "--rehash takes no argument",
            "build -j0": "-j takes a number",
            "build --dialect matlab": "takes dynare or continuo, not 'matlab'",
            "build -Wall": "-Werror",
            "build missing": "cannot find 'missing': No such file or directory",
            "build -C missing": "cannot enter missing",
            "watch --no-daemon": "--no-daemon cannot be used",
            "expand": "'expand' needs FILE",
            "expand a.mod b.mod": "'b.mod' is one too many",
            "expand missing.mod": "cannot read 'missing.mod'",
            "expand .": "Is a directory",
            "stop now": "'stop' takes no operand",
            "diff a.mod": "'diff' needs A B",
            "affected": "needs a FILE, or -D NAME",
            "where a.mod": "has no line",
        }.items():
            with self.subTest(call):
                self.assertIn(fault, self.modmacro(*call.split(), status=2).stderr)
        self.assertFalse(self.socket.exists())

    def test_with_json_the_fault_is_an_event(self):
        for call in (["build", "--json", "missing"], ["build", "--nonsense", "--json"]):
            self.assertEqual(self.modmacro(*call, status=2).events()[0]["severity"], "error")

    def test_flags_stand_anywhere(self):
        self.write("sub/-a.mod", "@{A}@{B}\n")
        self.assertEqual(self.modmacro("-C", "sub", "-D", "A=1", "expand", "-qDB=2", "--", "-a.mod").stdout,
                         "12\n")

    def test_both_programs_have_one_version(self):
        version = self.modmacro("--version").stdout
        self.assertRegex(version, r"\Amodmacro \d+\.\d+\.\d+\n\Z")
        self.assertEqual(self.execute(MODMACROD, "--version").stdout.split()[-1], version.split()[-1])


def flags_in(help_text):
    """The flags that start the rows of a help text."""
    rows = re.findall(r"^ +(-\S+(?: --\S+)?)", help_text, re.M)
    return set(re.findall(FLAG, " ".join(rows)))


class AgreementTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.commands = re.findall(r"^  ([a-z]+) ", self.modmacro("--help").stdout, re.M)
        self.assertLessEqual({"build", "expand", "stop"}, set(self.commands))

    def flags_of(self, command):
        return flags_in(self.modmacro(command, "--help").stdout)

    def man(self, page):
        if not shutil.which("groff"):
            self.skipTest("groff is not installed")
        result = self.execute("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=2000n", MADE / page)
        self.assertEqual(result.stderr, "")
        return result.stdout

    def test_help(self):
        for command in self.commands:
            text = self.modmacro("help", command).stdout
            self.assertEqual(text, self.modmacro(command, "-h").stdout)
            self.assertTrue(text.startswith(f"usage: modmacro {command} "))
            self.assertLessEqual(max(map(len, text.splitlines())), 80)
            self.assertIn("--json", flags_in(text))

    def test_man_page(self):
        sections = dict(re.findall(r"^([A-Z][A-Z ]+)\n((?:(?: .*)?\n)*)", self.man("modmacro.1"), re.M))
        entries = dict(re.findall(r"^   (\w+).*\n((?:(?:    .*)?\n)*)", sections["COMMANDS"], re.M))
        self.assertEqual(list(entries), self.commands)
        for command, text in entries.items():
            takes = "".join(re.findall("It takes the .*", text))
            shared = [sections[name] for name in ("PROJECT FLAGS", "SETTINGS") if name.lower() in takes]
            self.assertEqual(flags_in("".join([text, *shared, sections["GENERAL FLAGS"]])),
                             self.flags_of(command), command)

    def test_daemon_man_page(self):
        self.assertEqual(flags_in(self.man("modmacrod.1")),
                         set(re.findall(FLAG, self.execute(MODMACROD, "--help").stdout)))

    def test_reference_page(self):
        self.assertEqual((SOURCE / "docs/commands.md").read_text(), (MADE / "commands.md").read_text(),
                         "renew it by building the target 'reference'")

    def bash_offers(self, *words):
        script = ('source "$0"; COMP_WORDS=(modmacro "$@"); COMP_CWORD=$#; _modmacro; '
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        return self.execute("bash", "-c", script, MADE / "modmacro.bash", *words).stdout.split()

    def test_bash_completion(self):
        self.assertEqual(self.bash_offers(""), self.commands)
        for command in self.commands:
            self.assertEqual(set(self.bash_offers(command, "-")), self.flags_of(command), command)
        self.assertEqual(self.bash_offers("-C", "x", "build", "--dialect", "c"), ["continuo"])
        self.assertEqual(self.bash_offers("build", "--dialect", "="), ["dynare", "continuo"])

    @unittest.skipUnless(shutil.which("zsh"), "zsh is not installed")
    def test_zsh_completion(self):
        script = ('file=$1; shift; _describe() { print -rl -- ${${(P)2}%%:*} }; '
                  '_arguments() { print -rl -- ${${@[3,-2]}%%\\[*} }; '
                  'words=(modmacro "$@"); CURRENT=$#words; PREFIX=$words[-1]; () { source $file }')

        def offers(*words):
            return self.execute("zsh", "-fc", script, "zsh", MADE / "modmacro.zsh", *words).stdout

        self.assertEqual(offers("").split(), self.commands)
        for command in self.commands:
            self.assertEqual(set(re.findall(FLAG, offers(command, "-"))), self.flags_of(command), command)
