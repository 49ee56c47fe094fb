"""Sweep files: their points, folders and index, and the mistakes that they refuse."""

import csv

from harness import SystemTest

MODEL = '@#define RHO = 0.1\n@#define RULE = "none"\nrho = @{RHO}; // @{RULE}\n'
GRID = """\
This text is dropped.
@#for rho in [0.5, 0.99]
@#for rule in ["taylor", "peg"]
@#scenario "nk.mod" with RHO = rho, RULE = rule
@#endfor
@#endfor
@#scenario "nk.mod" as "baseline"
"""
POINTS = {"RHO_0p5_RULE_taylor", "RHO_0p5_RULE_peg", "RHO_0p99_RULE_taylor", "RHO_0p99_RULE_peg", "baseline"}


class Sweeps(SystemTest):
    def setUp(self):
        super().setUp()
        self.write_all({"s/nk.mod": MODEL, "s/grid.sweep": GRID})

    def index(self):
        with open(self.root / "build/s/grid.sweep/index.csv", newline="") as file:
            return {row["name"]: row for row in csv.DictReader(file)}

    def points(self):
        return {path.parent.name for path in self.root.glob("build/s/grid.sweep/*/nk.mod")}

    def sweep(self, *declarations, **options):
        self.write("s/grid.sweep", "".join(f"@#scenario {line}\n" for line in declarations))
        return self.build("--no-watch", **options)

    def test_each_point_has_a_folder_with_its_companions(self):
        self.write("s/nk_steadystate.m", "ss")
        self.assertEqual(self.build().expanded, {f"s/grid.sweep/{point}" for point in POINTS})
        self.assertEqual(self.read("build/s/grid.sweep/RHO_0p99_RULE_peg/nk.mod"), "rho = 0.99; // peg\n")
        self.assertEqual(self.read("build/s/grid.sweep/baseline/nk.mod"), "rho = 0.1; // none\n")
        for point in POINTS:
            self.assertEqual(self.read(f"build/s/grid.sweep/{point}/nk_steadystate.m"), "ss")
        self.assertFalse((self.root / "build/s/nk.mod").exists())

    def test_paths_start_from_the_folder_that_holds_both(self):
        self.write_all({"p/sweeps/g.sweep": '@#scenario "../models/m.mod" as "one"\n',
                        "p/models/m.mod": "load ../data/d.mat\n@{__SCENARIO__}\n", "p/data/d.mat": "d"})
        self.build()
        self.assertEqual(self.read("build/p/sweeps/g.sweep/one/models/m.mod"), "load ../data/d.mat\none\n")
        self.assertEqual(self.read("build/p/sweeps/g.sweep/one/data/d.mat"), "d")

    def test_the_index_lists_names_paths_and_values(self):
        self.build()
        index = self.index()
        self.assertEqual(set(index), POINTS)
        row = index["RHO_0p99_RULE_peg"]
        self.assertEqual((row["path"], row["RHO"], row["RULE"]), ("RHO_0p99_RULE_peg/nk.mod", "0.99", "peg"))
        self.assertEqual(index["baseline"]["RHO"], "")

    def test_any_values_give_distinct_and_plain_names(self):
        values = ["-1", "1", "1e-9", "[1, 2]", "[12]", "true", '"a, b"', '"a_b"', '"a/b"', '"../.."',
                  '"é"', '""', f'"{"x" * 300}1"', f'"{"x" * 300}2"']
        self.sweep(*(f'"nk.mod" with RULE = {value}' for value in values))
        self.assertEqual(len(self.points()), len(values))
        for name in self.points():
            self.assertRegex(name, r"^[A-Za-z0-9_]{1,100}$")
        self.assertIn("a, b", [row["RULE"] for row in self.index().values()])

    def test_values_keep_every_digit(self):
        self.write("s/nk.mod", "@#define RHO = 0\n@{RHO == 1/3}\n")
        self.sweep('"nk.mod" as "third" with RHO = 1/3')
        self.assertEqual(self.read("build/s/grid.sweep/third/nk.mod"), "true\n")

    def test_an_edit_rebuilds_only_the_points_that_changed(self):
        self.build("--no-watch")
        self.write("s/grid.sweep", '@#scenario "nk.mod" with RHO = 0.7\n' + GRID)
        self.assertEqual(self.build("--no-watch").expanded, {"s/grid.sweep/RHO_0p7"})
        self.modmacro("stop")
        self.write("s/grid.sweep", GRID.replace('"baseline"', '"baseline" with RHO = 0.2'))
        self.assertEqual(self.build("--no-watch").expanded, {"s/grid.sweep/baseline"})
        self.assertEqual(self.points(), POINTS)
        self.assertEqual(self.index()["baseline"]["RHO"], "0.2")

    def test_a_dropped_point_keeps_its_results(self):
        self.build()
        self.write("build/s/grid.sweep/baseline/nk/results.mat", "results")
        self.write("s/grid.sweep", GRID.replace('"baseline"', '"other"'))
        self.modmacro("wait")
        self.assertEqual(self.points(), POINTS - {"baseline"} | {"other"})
        self.assertEqual(self.read("build/s/grid.sweep/baseline/nk/results.mat"), "results")

    def test_what_the_sweep_includes_is_watched(self):
        self.write_all({"s/values.inc": "@#define R = 0.3\n",
                        "s/grid.sweep": '@#include "values.inc"\n@#scenario "nk.mod" with RHO = R\n'})
        self.build()
        self.write("s/values.inc", "@#define R = 0.4\n")
        self.modmacro("wait")
        self.assertEqual(self.points(), {"RHO_0p4"})

    def test_a_removed_sweep_takes_its_outputs_along(self):
        self.build()
        (self.root / "s/grid.sweep").unlink()
        self.modmacro("wait")
        self.assertFalse((self.root / "build/s/grid.sweep").exists())
        self.assertTrue((self.root / "build/s/nk.mod").exists())

    def test_mistakes_are_errors_that_keep_the_last_points(self):
        self.build("--no-watch")
        for declarations, word in [
            (['"nk.mod" as "../out"'], "../out"),
            (['"nk.mod" as ""'], "name"),
            (['"nk.mod" as "index.csv"'], "index.csv"),
            (['"nk.mod" as "twice"', '"nk.mod" as "twice" with RHO = 2'], "twice"),
            (['"nk.mod" with RHO = 2', '"nk.mod" with RHO = 2'], "RHO_2"),
            (['"missing.mod"'], "missing.mod"),
        ]:
            with self.subTest(declarations):
                errors = self.sweep(*declarations, status=1).events("diagnostic")
                self.assertEqual([(e["file"], e["line"]) for e in errors if word in e["message"]],
                                 [("s/grid.sweep", len(declarations))], errors)
                self.assertEqual(self.points(), POINTS)

    def test_a_name_that_no_point_reads_is_an_error_and_is_not_solved(self):
        for _ in "first", "cached":
            self.assertIn("RH0", self.sweep('"nk.mod" with RH0 = 1', status=1).messages)
        self.modmacro("run", "--", "true", status=1)
        self.assertEqual(list(self.root.rglob("*.run.log")), [])

    def test_the_points_of_a_broken_sweep_are_not_solved(self):
        self.build("--no-watch")
        self.write("s/grid.sweep", GRID + "@#if\n")
        self.modmacro("run", "--", "true", status=1)
        self.assertEqual(list(self.root.rglob("*.run.log")), [])

    def test_a_name_that_some_point_reads_is_fine(self):
        self.write("s/nk.mod", "@#if ON\n@{SIZE}\n@#endif\n")
        result = self.sweep('"nk.mod" with ON = true, SIZE = 1', '"nk.mod" with ON = false, SIZE = 1')
        self.assertEqual(result.messages, "")

    def test_identical_outputs_are_a_warning(self):
        points = '"nk.mod" as "plain"', '"nk.mod" as "same" with RHO = 0.1'
        (warning,) = self.sweep(*points).events("diagnostic")
        self.assertEqual(warning["severity"], "warning")
        self.assertRegex(warning["message"], "plain.*same|same.*plain")

    def test_a_failing_point_stops_no_other(self):
        self.write("s/nk.mod", "@{1 + RHO}\n")
        self.sweep('"nk.mod" as "bad" with RHO = "x"', '"nk.mod" as "good" with RHO = 1', status=1)
        self.assertEqual(self.points(), {"good"})
        self.modmacro("run", "--", "true", status=1)
        self.assertEqual([log.parent.name for log in self.root.rglob("*.run.log")], ["good"])

    def test_one_point_can_be_run_alone(self):
        self.modmacro("run", "s/grid.sweep/baseline", "--", "true")
        self.assertEqual([log.parent.name for log in self.root.rglob("*.run.log")], ["baseline"])

    def test_a_parameter_can_be_swept(self):
        self.write("s/nk.mod", "parameters rho half;\nrho = 0.1;\nhalf = rho / 2;\n")
        self.sweep('"nk.mod" as "high" with param rho = 0.9')
        self.assertIn("rho = 0.9;", self.read("build/s/grid.sweep/high/nk.mod"))
        self.assertIn("rh0", self.sweep('"nk.mod" with param rh0 = 0.9', status=1).messages)

    def test_too_many_points(self):
        self.write("s/grid.sweep", '@#for i in 0:1000000\n@#scenario "nk.mod" with RHO = i\n@#endfor\n')
        self.assertRegex(self.build(status=1).messages, "1,?000,?000")
        self.assertEqual(self.points(), set())

    def test_only_a_sweep_declares_scenarios(self):
        self.write("other.mod", '@#scenario "s/nk.mod"\n')
        self.assertIn("sweep", self.build("other.mod", status=1).messages)
