"""Giving a parameter another value: --param, and `with param` in a sweep."""

from harness import SystemTest

MODEL = """\
var y;
varexo e;
parameters rho half;
rho = 0.25 +  // a comment
      0.25; half = rho / 2;
model;
y = rho * y(-1) + half * e;
end;
"""


def edited(value):
    return MODEL.replace("0.25 +  // a comment\n      0.25", value + "\n")


class Param(SystemTest):
    def setUp(self):
        super().setUp()
        self.write("nk.mod", MODEL)

    def test_it_replaces_the_value_and_keeps_the_lines(self):
        self.assertEqual(self.modmacro("expand", "nk.mod", "--param", "rho=0.9").stdout, edited("0.9"))
        self.build("--param", "rho=0.9", "--param=rho=1/3")
        self.assertEqual(self.read("build/nk.mod"), edited("1/3"))

    def test_a_save_keeps_it(self):
        self.build("--param", "rho=0.9")
        self.write("nk.mod", MODEL + "steady;\n")
        self.modmacro("wait")
        self.assertEqual(self.read("build/nk.mod"), edited("0.9") + "steady;\n")

    def test_a_sweep_of_a_model_with_no_macros(self):
        self.write("grid.sweep", '@#scenario "nk.mod" as "low" with param rho = 0.1\n'
                                 '@#scenario "nk.mod" as "two" with param rho = "exp(-1)", param half = -2\n')
        self.assertEqual(self.build().messages, "")
        self.assertEqual(self.read("build/grid.sweep/low/nk.mod"), edited("0.1"))
        self.assertEqual(self.read("build/grid.sweep/two/nk.mod"), edited("exp(-1)").replace("rho / 2", "-2"))
        values = {event["name"]: event["values"] for event in self.json("values").events("values")}
        self.assertEqual(values["grid.sweep/low"], {"rho": 0.1, "half": 0.05})

    def test_a_wrong_name_or_value_is_an_error(self):
        for word, message in [("rh0=1", "did you mean 'rho'?"), ("y=1", "not a parameter"),
                              ("rho=1; half=2", "found ';'")]:
            self.assertIn(message, self.build("--param", word, status=1).messages)
        self.assertFalse((self.root / "build/nk.mod").exists())
        self.write("grid.sweep", '@#scenario "nk.mod" with param beta = 1\n')
        self.assertIn("cannot set 'beta'", self.build("grid.sweep", status=1).messages)

    def test_what_sets_it_again_gets_a_warning(self):
        self.write("nk.mod", MODEL + "estimated_params;\n  rho, 0.5;\nend;\n")
        [event] = self.build("--param", "rho=0.9").events("diagnostic")
        self.assertEqual((event["severity"], event["line"], event["column"]), ("warning", 10, 3))

    def test_a_steady_state_file_is_looked_at_whenever_it_changes(self):
        self.write("nk_steadystate.m", "function ys = nk_steadystate()\nys = rho;\n")
        self.assertEqual(self.build("--param", "rho=0.9").messages, "")
        self.assertTrue((self.root / "build/nk_steadystate.m").exists())
        self.write("nk_steadystate.m", "function ys = nk_steadystate()\nrho = 1;\n")
        [event] = self.json("check", "--param", "rho=0.9").events("diagnostic")
        self.assertEqual(event["severity"], "warning")
        self.assertEqual((event["file"], event["line"]), ("nk_steadystate.m", 2))

    def test_positions_after_an_edit_stay_true(self):
        self.write("nk.mod", MODEL.replace("rho / 2", "rho / 2 2").replace("half * e", "half * u"))
        for value in ("1", "0.5" + " + 0" * 50):
            events = self.json("check", "--param", f"rho={value}", status=1).events("diagnostic")
            self.assertEqual([(e["line"], e["column"]) for e in events], [(5, 28), (7, 26)])

    def test_where_follows_the_edited_output(self):
        self.build("--param", "rho=1")
        self.assertIn("nk.mod:7:", self.modmacro("where", "build/nk.mod:7").stdout)

    def test_line_markers_survive(self):
        self.write("sum.inc", "  + 0.1\n")
        self.write("nk.mod", MODEL.replace("0.25 +  // a comment\n", '0.25\n@#include "sum.inc"\n+'))
        self.build("--line-markers")
        plain = self.read("build/nk.mod").splitlines()
        self.build("--line-markers", "--param", "rho=1", "--check")
        swept = self.read("build/nk.mod").splitlines()
        self.assertIn("rho = 1", swept)
        self.assertEqual([(i, line) for i, line in enumerate(swept) if "@#line" in line],
                         [(i, line) for i, line in enumerate(plain) if "@#line" in line])
