"""Runs that an earlier release recorded stay up to date. Never change a file in formats/; add one.

formats/run-record-1 is a whole project as release 0.1.0 left it, after the two calls below.
formats/run-record-2 is one of release 0.2.0, without its result store.
formats/run-record-3 has a record that was appended as its run ended, and a file that was written whole.
formats/ledgers-1 is one of format 2, whose runs add to a ledger, ask for a size, and name a variable.
"""

import shutil
import time
from pathlib import Path

from solving import RunTest, names

FORMATS = Path(__file__).resolve().parent / "formats"
COMMAND = ["command", "--after", "command/fit:command/use",
           "--", "sh", "-c", "cp {file} {name}.out; ! grep -q FAIL {file}"]
DYNARE = ["dynare", "--dynare"]
OCTAVE = """\
#!/bin/sh
case $* in
*'dynare help'*) echo 'This is Dynare version {version}.' ;;
*) mkdir -p ar/Output && echo 1 > ar/Output/ar_results.mat
   printf '{{"version":1,"verdict":"solved"\\n}}\\n' > ar.summary.json ;;
esac
"""
POINTS = ["dynare/grid.sweep/rho_0p5", "dynare/grid.sweep/rho_0p9"]


class RunRecord1(RunTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(FORMATS / "run-record-1", self.root, dirs_exist_ok=True)
        self.program("octave", OCTAVE.format(version="5.3"))

    def stale(self, arguments):
        return names(self.json("run", "-n", *arguments), "stale")

    def test_only_the_run_that_failed_is_repeated(self):
        self.assertEqual(names(self.json("run", *COMMAND, status=1), "running"), ["command/bad"])
        self.assertEqual(names(self.json("run", *DYNARE), "running"), [])

    def test_what_did_not_count_then_does_not_count_now(self):
        self.write("command/unused.m", "unused = 2;\n")
        self.write("command/prepare.m", "% More words.\n" + self.read("command/prepare.m"))
        self.assertEqual(self.stale(COMMAND), ["command/bad"])

    def test_code_that_was_reached_counts_for_it_and_for_the_runs_after_it(self):
        self.write("command/prepare.m", "x = 2;\n")
        self.assertEqual(self.stale(COMMAND), ["command/bad", "command/fit", "command/use"])

    def test_data_counts(self):
        self.write("command/us.csv", "3,4\n")
        self.assertEqual(self.stale(COMMAND), ["command/bad", "command/fit", "command/use"])

    def test_the_model_counts(self):
        self.write("dynare/ar.mod", self.read("dynare/ar.mod").replace("stderr 1", "stderr 2"))
        self.assertEqual(self.stale(DYNARE), POINTS)

    def test_the_version_of_dynare_counts(self):
        self.program("octave", OCTAVE.format(version="6.3"))
        self.assertEqual(self.stale(DYNARE), POINTS)

    def test_the_results_must_be_there(self):
        shutil.rmtree(self.root / "results" / POINTS[0] / "ar")
        self.assertEqual(self.stale(DYNARE), POINTS[:1])


class RunRecord2(RunTest):
    FIRST = ["--", "sh", "-c", "test -e extra.ini; mkdir -p out; cat $0 data/*.json calib.txt > out/result; "
             "echo 999 > calib.txt", "{file}"]

    def setUp(self):
        super().setUp()
        shutil.copytree(FORMATS / "run-record-2", self.root, dirs_exist_ok=True)

    def reasons(self, *arguments):
        return [event["reason"] for event in self.json("run", "-n", *arguments).events("run")]

    def test_the_runs_of_both_commands_are_up_to_date(self):
        self.assertEqual(self.reasons("a.mod", "--", "cp", "{file}", "copy"), [])
        self.assertEqual(self.reasons("g.sweep", *self.FIRST), [])

    def test_each_kind_of_line_counts(self):
        for path, reason in [("results/g.sweep/p/out/result", "was changed"), ("data/2.json", "appeared"),
                             ("extra.ini", "appeared"), ("calib.txt", "changed"), ("data/1.json", "changed")]:
            self.write(path, "2\n")
            self.assertEqual(self.reasons("g.sweep", *self.FIRST), [f"{path} {reason}"])


class RunRecord3(RunTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(FORMATS / "run-record-3", self.root, dirs_exist_ok=True)
        self.solver = ["--", "cp", "{file}", "{name}.out"]
        self.records = self.root / "results/.modmacro/runs/a.runs"

    def reasons(self):
        return [event["reason"] for event in self.run_json("-n").events("run")]

    def test_the_runs_are_up_to_date_and_their_products_count(self):
        self.assertEqual(self.reasons(), [])
        self.write("results/a.out", "2\n")
        self.assertEqual(self.reasons(), ["results/a.out was changed"])

    def test_a_record_that_is_cut_off_anywhere_leaves_the_run_unfinished(self):
        whole = self.records.read_bytes()
        start = whole.index(b"\ninstead\n")
        ends = [end for end in range(start, len(whole)) if b"\n" in whole[end - 2:end + 1] or end % 40 == 0]
        for end in ends:
            self.records.write_bytes(whole[:end])
            self.assertEqual(names(self.run_json("-n"), "stale"), ["a"], end)
        self.assertEqual(self.reasons(), ["its last run did not finish"])
        self.assertEqual(names(self.run_json(), "running"), ["a"])
        self.assertEqual(self.reasons(), [])

    def test_a_whole_record_counts_after_one_that_was_cut_off(self):
        whole = self.records.read_bytes()
        self.records.write_bytes(whole[:-10] + whole[whole.index(b"\ninstead\n"):])
        self.assertEqual(self.reasons(), [])

    def test_a_quick_run_appends_its_record_only_where_it_has_the_file_to_itself(self):
        self.write_all({"a.mod": "rho = 3;\n", "b.mod": "rho = 4;\n"})
        start = time.monotonic()
        self.run_json()
        if time.monotonic() - start >= 1:
            self.skipTest("the machine is too busy for a quick run")
        texts = [self.records.with_stem(name).read_text() for name in "ab"]
        self.assertEqual([text.count("\ninstead\n") for text in texts], [1, 0])


class Ledgers1(RunTest):
    def reasons(self, **options):
        return [event["reason"] for event in self.run_json("-n", "a.mod", **options).events("run")]

    def test_what_another_run_added_does_not_count_but_the_other_lines_do(self):
        shutil.copytree(FORMATS / "ledgers-1", self.root, dirs_exist_ok=True)
        self.solver = ["--", "sh", "-c", '. "./$0" "$RULE"', "{file}"]
        self.assertEqual(self.reasons(), [])
        self.assertEqual(self.reasons(env={"RULE": "peg"}), ["$RULE is set now"])
        for path in "x.json", "ledger":
            self.write(path, "")
            self.assertEqual(self.reasons(), [f"{path} changed"])
