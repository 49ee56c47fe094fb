"""modmacro expand: its flags, its files, and how it shows a diagnostic."""

import os

from harness import MODMACRO, SystemTest


class ExpandTest(SystemTest):
    def expand(self, text, *flags, **options):
        self.write("a.mod", text)
        return self.modmacro("expand", "a.mod", *flags, **options)

    def test_leaves_no_state(self):
        self.assertEqual(self.expand("x = @{1 + 1};\n").stdout, "x = 2;\n")
        self.assertEqual(os.listdir(self.scratch), ["project"])
        self.assertEqual(os.listdir(self.root), ["a.mod"])

    def test_standard_input_includes_from_the_working_directory(self):
        self.write("b.inc", "b\n")
        self.assertEqual(self.modmacro("expand", "-", stdin='@#include "b.inc"\n').stdout, "b\n")
        self.assertIn("<stdin>:1:3: error", self.modmacro("expand", "-", stdin="@{x}", status=1).stderr)

    def test_the_entry_may_be_a_pipe(self):
        self.assertEqual(self.execute("bash", "-c", '"$0" expand <(echo "@{2*3}")', MODMACRO).stdout, "6\n")

    def test_inputs(self):
        text = "@#define C = 0\n@{A} @{B} @{C} @{defined(D)}\n"
        result = self.expand(text, "-D", "A=1+1", "-SB=two words", "--set", "C=A*2", "-DD", "-UD")
        self.assertEqual((result.stdout, result.stderr), ("2 two words 4 false\n", ""))
        self.expand(text, "-DA=1+", status=2)

    def test_facts(self):
        env = {"SOURCE_DATE_EPOCH": "86400", "USER": "me", "TZ": "XXX+11"}
        self.assertEqual(self.expand("@{__DATE__} @{__USER__} @{__SCENARIO__}\n", env=env).stdout,
                         "1970-01-02 me a\n")
        self.assertEqual(self.expand("@{X}\n", "-DX=__USER__", env=env).stdout, "me\n")

    def test_flags_file_of_the_root_applies_and_the_command_line_prevails(self):
        self.write_all({"modmacro.flags": "-DA=1\n-DB=1\n-DUNREAD\n-I lib\n", "lib/x.inc": "@{A} @{B}\n",
                        "deep/er/a.mod": '@#include "x.inc"\n'})
        result = self.modmacro("expand", "a.mod", "-DB=2", cwd="deep/er")
        self.assertEqual((result.stdout, result.stderr), ("1 2\n", ""))

    def test_wrong_flags_file(self):
        self.write("modmacro.flags", "-DA\n-o elsewhere\n")
        (self.root / "elsewhere").symlink_to(self.scratch)
        self.assertIn("modmacro.flags:2:1: error: --output takes a folder inside the project",
                      self.expand("", status=2).stderr)

    def test_inputs_without_effect(self):
        text = "@#define RHO = 0.9\n@#ifdef ZLB\n@#endif\n@{RHO}\n"
        self.assertRegex(self.expand(text, "-DRHO=1").stderr, r"\Aa.mod:1:1: warning: .*--set RHO=.*\n\Z")
        self.assertEqual(self.expand(text, "-DZBL").stderr,
                         "modmacro: warning: nothing reads the input ZBL; did you mean 'ZLB'?\n")
        self.assertEqual(self.expand(text, "-DA=1", "-DZLB=A").stderr, "")

    def test_werror(self):
        result = self.expand("@{1/0}\n", "-Werror", "-o", "out.mod", status=1)
        self.assertRegex(result.stderr, r"a.mod:1:\d+: error: .*\[-Werror\]")
        self.assertFalse((self.root / "out.mod").exists())

    def test_quiet_drops_notes(self):
        self.assertIn("note: hello", self.expand('@#echo "hello"\n').stderr)
        self.assertEqual(self.expand('@#echo "hello"\n', "-q").stderr, "")

    def test_each_limit_has_its_flag(self):
        self.write("b.inc", '@#include "c.inc"\n')
        self.write("c.inc", "")
        for flag, text in {
            "--max-source=8": "longer than eight\n",
            "--max-output=1K": "@#for i in 1:2000\n@{i}\n@#endfor\n",
            "--max-memory=1K": "@{length([(string) i for i in 1:100000])}\n",
            "--max-elements=10": "@{1:100}\n",
            "--max-steps=100": "@#for i in 1:100000\n@{i + 1}\n@#endfor\n",
            "--max-includes=1": '@#include "b.inc"\n',
            "--max-depth=2": "@{((((((1))))))}\n",
        }.items():
            with self.subTest(flag):
                self.expand(text)
                self.assertIn(flag.split("=")[0], self.expand(text, flag, status=1).stderr)

    def test_dialect_and_line_markers(self):
        self.assertEqual(self.expand("@{1.0}\n", "--dialect", "continuo").stdout, "1.0\n")
        self.assertIn("@#line", self.expand("x\n", "--line-markers").stdout)

    def test_json(self):
        events = self.expand('@#echo "hi"\nx\n', "--json").events()
        self.assertEqual([(e["event"], e.get("file"), e.get("text")) for e in events],
                         [("diagnostic", "a.mod", None), ("expansion", None, "x\n")])


class OutputTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.write_all({"a.mod": '@#include "b.inc"\n', "b.inc": "b\n", "modmacro.flags": ""})

    def test_makes_folders_and_leaves_no_temporary_file(self):
        self.modmacro("expand", "a.mod", "-o", "new/er/a.mod")
        self.assertEqual(self.read("new/er/a.mod"), "b\n")
        self.assertEqual(os.listdir(self.root / "new/er"), ["a.mod"])

    def test_a_failure_keeps_the_last_output(self):
        self.write_all({"out.mod": "old\n", "b.inc": "@{nothing}\n"})
        self.modmacro("expand", "a.mod", "-o", "out.mod", status=1)
        self.assertEqual(self.read("out.mod"), "old\n")

    def test_never_writes_over_an_input(self):
        (self.root / "soft").symlink_to("b.inc")
        os.link(self.root / "b.inc", self.root / "hard")
        for name in ("a.mod", "./b.inc", "soft", "hard", "modmacro.flags"):
            self.assertIn("is an input", self.modmacro("expand", "a.mod", "-o", name, status=2).stderr)
        self.modmacro("expand", "a.mod", "-o", "out.mod", "--depfile", "b.inc", status=2)
        self.assertEqual((self.read("a.mod"), self.read("b.inc")), ('@#include "b.inc"\n', "b\n"))

    def test_writes_behind_a_link(self):
        (self.root / "link").symlink_to(self.write("real", "old\n"))
        self.modmacro("expand", "a.mod", "-o", "link")
        self.assertEqual(self.read("real"), "b\n")

    def test_standard_output_by_name(self):
        self.execute("sh", "-c", '{ echo first; "$0" expand a.mod -o /dev/stdout; echo last; } >log',
                     MODMACRO)
        self.assertEqual(self.read("log"), "first\nb\nlast\n")

    def test_a_fifo_is_written_through(self):
        os.mkfifo(self.root / "fifo")
        result = self.execute("sh", "-c", 'cat fifo & "$0" expand a.mod -o fifo; wait', MODMACRO)
        self.assertEqual(result.stdout, "b\n")

    def test_a_write_that_fails_leaves_nothing(self):
        self.write("b.inc", "b\n" * 5000)
        self.execute("sh", "-c", 'ulimit -f 1; "$0" expand a.mod -o out/a.mod', MODMACRO, status=3)
        self.assertEqual(os.listdir(self.root / "out"), [])

    def test_a_full_disk_is_the_machines_fault(self):
        for command in ("expand a.mod", "help"):
            result = self.execute("sh", "-c", f'"$0" {command} >/dev/full', MODMACRO, status=3)
            self.assertIn("No space left on device", result.stderr)


class DiagnosticTest(SystemTest):
    def error_of(self, text, name="a.mod"):
        self.write(name, text)
        return self.modmacro("expand", name, status=1).stderr

    def test_caret_and_chain(self):
        self.write("model/core.inc", '@#define RHO = 1\n@#for c in ["de"]\n  a = @{RH0} * a(-1);\n@#endfor\n')
        self.assertEqual(self.error_of('@#include "../model/core.inc"\n', "scenarios/base.mod"), """\
model/core.inc:3:9: error: unknown name 'RH0'; did you mean 'RHO'?
    3 |   a = @{RH0} * a(-1);
      |         ^~~
model/core.inc:2:1: note: in the loop, with c = "de"
scenarios/base.mod:1:1: note: included from here
""")

    def test_the_caret_follows_tabs_and_wide_encodings(self):
        lines = self.error_of(b"\t\xce\xb2\xe9 @{oops}\n").splitlines()
        self.assertEqual(lines[1:3], ["    1 | \tβ? @{oops}", "      | \t     ^~~~"])

    def test_a_long_line_is_shown_around_the_caret(self):
        source, caret = self.error_of("x + " * 200 + "@{oops}" + " + y" * 200).splitlines()[1:3]
        self.assertLess(len(source), 200)
        self.assertEqual(source.index("oops"), caret.index("^"))

    def test_control_characters_never_reach_the_terminal(self):
        message = self.error_of('@#error "\x1b[2J\x9b"\n', "new\nline.mod")
        self.assertRegex(message, r"\Anew\\nline.mod:1:\d+: error: .*\\x1b\[2J\\xc2\\x9b\n")
        self.assertNotRegex(message, "[\x1b\x9b]")
