"""modmacro repl and modmacro defined."""

import signal

from harness import SystemTest


class ReplTest(SystemTest):
    def test_a_failed_entry_leaves_no_trace(self):
        lines = ["@#define n = 1", "@#for i in 1:2", "@#define n = n + 1", "@{nowhere}", "@#endfor", "n +",
                 '@#echo "once"', "n", "var y@{n};", "@#define L = [1, \\\\", "2]", "L",
                 ":nothing", ":save out.mod"]
        result = self.modmacro("repl", stdin="\n".join(lines))
        self.assertEqual(result.stdout, "1\nvar y1;\n[1, 2]\n")
        self.assertEqual(result.stderr.count("error:"), 3)
        self.assertEqual(result.stderr.count("once"), 1)
        self.assertEqual(self.modmacro("expand", "out.mod").stdout, result.stdout)

    def test_a_saved_file_brings_its_environment(self):
        self.write_all({"m/base.mod": 'var y;\n@#include "s/a.inc"\n', "m/s/a.inc": '@#include "s/b.inc"\n',
                        "m/s/b.inc": "@#define twice(x) = 2 * x\n", "here.inc": "here\n"})
        lines = 'twice(N)\n@#include "here.inc"\n:save far/out.mod\n'
        result = self.modmacro("repl", "-DN=4", "m/base.mod", stdin=lines)
        self.assertEqual(result.stdout, "8\nhere\n")
        self.assertNotIn("warning", result.stderr)
        self.assertEqual(self.modmacro("expand", "far/out.mod").stdout, result.stdout)

    def test_a_save_that_would_give_other_text_says_so(self):
        self.write("base.mod", "@#if N\n@#define N = 2\n@#endif\n")
        result = self.modmacro("repl", "-DN=1", "base.mod", stdin="N\n:save out.mod\n")
        self.assertIn("does not expand to the text", result.stderr)

    def test_save_never_writes_over_a_source(self):
        self.write("base.mod", "@#define N = 1\n")
        self.assertIn("error", self.modmacro("repl", "base.mod", stdin="N\n:save base.mod\n").stderr)
        self.assertEqual(self.read("base.mod"), "@#define N = 1\n")

    def test_a_broken_file_starts_nothing(self):
        self.write("base.mod", "@{nowhere}\n")
        self.assertEqual(self.modmacro("repl", "base.mod", stdin="1\n", status=1).stdout, "")

    def test_editing_and_history_on_a_terminal(self):
        screen = self.terminal("repl")
        for keys, answer in [("6*8\x7f7\n", "\n42\n"), ("\x1b[A\x011\n", "\n112\n")]:
            screen.expect("> ")
            screen.type(keys)
            screen.expect(answer)
        screen.expect("> ")
        screen.type(":quit\n")
        self.assertEqual(screen.finish(), 0)

        screen = self.terminal("repl")
        screen.expect("> ")
        screen.type("\x1b[A\x1b[A+1\n")
        screen.expect("\n113\n")
        screen.expect("> ")
        screen.type(":quit\n")
        self.assertEqual(screen.finish(), 0)

    def test_an_interrupt_ends_only_the_entry(self):
        screen = self.terminal("repl", "--max-steps=1000000000000000")
        for prompt, line in [("> ", "@#define N = 20"), ("> ", "@#if true"),
                             ("... ", '@#echo "run" + "ning"'),
                             ("... ", "@#while true"), ("... ", "@#endwhile"), ("... ", "@#endif")]:
            screen.expect(prompt)
            screen.type(line + "\n")
        screen.expect("running")
        screen.process.send_signal(signal.SIGINT)
        screen.expect("interrupted")
        screen.expect("> ")
        screen.type("N + 1\n")
        screen.expect("\n21\n")


class DefinedTest(SystemTest):
    def test_without_a_file(self):
        lines = self.modmacro("defined", "-DN=1+1").stdout.splitlines()
        self.assertIn("N = 2  // input", lines)
        self.assertIn("MODMACRO = true  // predefined", lines)

    def test_names_at_the_end_of_a_file(self):
        self.write_all({"a.mod": '// --+ options: -DK=3 +--\n@#define A = 1\n@#define B\n@#undef B\n'
                                 '@#include "b.inc"\n',
                        "b.inc": '\n@#define A = "two"\n@#define f(x) = x\n'})
        own = [line for line in self.modmacro("defined", "a.mod").stdout.splitlines()
               if "predefined" not in line]
        self.assertEqual(own, ['A = "two"  // b.inc:2', "K = 3  // a.mod:1", "f(x) = x  // b.inc:3"])
        self.assertIn({"event": "definition", "name": "A", "value": '"two"', "origin": "file",
                       "file": "b.inc", "line": 2}, self.json("defined", "a.mod").events())
