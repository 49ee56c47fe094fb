"""What differs on a terminal: colour, the @#require question, the progress bar; and `watch`."""

import json

from harness import SystemTest
from stand_in import StandIn

PLAIN = {"NO_COLOR": "1"}


class ColourTest(SystemTest):
    def shown(self, **env):
        self.write("a.mod", "@{oops}\n")
        screen = self.terminal("expand", "a.mod", env=env)
        self.assertEqual(screen.finish(), 1)
        return screen.text

    def test_colour_is_for_terminals_that_want_it(self):
        self.assertIn("\x1b[1;31m error:", self.shown())
        plain = self.modmacro("expand", "a.mod", status=1).stderr
        self.assertNotIn("\x1b", plain)
        self.assertEqual(self.shown(NO_COLOR="1"), plain)
        self.assertEqual(self.shown(TERM="dumb"), plain)


class QuestionTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.write("a.mod", '@#echo "once"\n@#require N "How many?"\n@#require RULE "Which rule?"\n'
                            "@{N + 1} @{RULE}\n")

    def answered(self, *call):
        screen = self.terminal(*call, env=PLAIN)
        screen.expect("How many?\nN = ")
        screen.type("2 * 3\n")
        screen.expect("Which rule?\nRULE = ")
        screen.type("price level\n")
        self.assertEqual(screen.finish(), 0, screen.text)
        self.assertEqual(screen.text.count("note: once"), 1)
        self.assertNotIn("error", screen.text)
        return screen.text

    def test_expand_asks(self):
        self.assertTrue(self.answered("expand", "a.mod").endswith("7 price level\n"))

    def test_build_asks_once_for_all_scenarios_and_keeps_the_answers(self):
        self.write_all({"b.mod": '@#require N "How many?"\n@{N}\n', "c.mod": "c\n"})
        text = self.answered("build")
        self.assertEqual(text.count("How many?"), 1)
        self.assertIn("3 scenarios: 3 written", text)
        self.assertEqual(self.read("build/a.mod"), "7 price level\n")
        self.write("b.mod", '@#require N "How many?"\n@{-N}\n')
        self.modmacro("wait")
        self.assertEqual(self.read("build/b.mod"), "-6\n")

    def test_no_answer_is_the_error(self):
        for command in ("expand", "build"):
            for nothing in ("\n", "\x04"):
                screen = self.terminal(command, "a.mod", env=PLAIN)
                screen.expect("N = ")
                screen.type(nothing)
                self.assertEqual(screen.finish(), 1)
                self.assertRegex(screen.text, r"a.mod:2:\d+: error: ")

    def test_batch_and_pipes_never_ask(self):
        for command in ("expand", "build"):
            screen = self.terminal(command, "a.mod", "--batch", env=PLAIN)
            self.assertEqual(screen.finish(), 1)
            for text in (screen.text, self.modmacro(command, "a.mod", stdin="1\n", status=1).stderr):
                self.assertRegex(text, r"(?s)error: .*How many\?.*-D ?N")


class ProgressTest(SystemTest):
    def test_a_long_build_gets_a_bar_that_is_wiped(self):
        self.write("a.mod", "")
        daemon = StandIn(self)
        screen = self.terminal("build", env=PLAIN)
        self.assertTrue(daemon.accept()["progress"])
        while not screen.has_come("1/2 scenarios"):
            daemon.send(event="progress", done=1, total=2)
        daemon.send(event="summary", scenarios=2, written=2, folder=str(self.root / "build"))
        daemon.send(event="done", status=0)
        self.assertEqual(screen.finish(), 0)
        self.assertRegex(screen.text,
                         r"\[={15} {15}\] 1/2 scenarios\r\x1b\[K2 scenarios: 2 written, in build/")


class WatchTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.write("core.inc", "one\n")
        self.write_all({f"s{i}.mod": '@#include "core.inc"\n' for i in range(8)})

    def test_shows_each_rebuild_briefly(self):
        screen = self.piped("watch")
        screen.expect("8 scenarios: 8 written")
        self.write("core.inc", "two\n")
        shown = screen.expect("and 3 more\n")
        self.assertRegex(shown, r"\d\d:\d\d:\d\d 8 expanded, 8 written, in build/\n")
        self.assertEqual(shown.count("(core.inc changed)"), 5)
        self.write("core.inc", "@{oops}\n")
        screen.expect("8 failing\n")
        shown = screen.expect("in 8 scenarios")
        self.assertEqual(shown.count("core.inc:1:3: error"), 1)
        self.modmacro("stop")
        self.assertEqual(screen.finish(), 3)
        self.assertTrue(screen.text.endswith("the daemon has stopped\n"))

    def test_follows_several_projects_as_json(self):
        self.write_all({"../other/modmacro.flags": "", "../other/b.mod": "old\n"})
        screen = self.piped("watch", "--json", ".", "../other")
        screen.expect('"summary"')
        screen.expect("\n")
        for file, name in (("../other/b.mod", "b"), ("s3.mod", "s3")):
            self.write(file, "new\n")
            self.assertEqual(json.loads(screen.expect("\n"))["name"], name)
            self.assertEqual(json.loads(screen.expect("\n"))["written"], 1)
