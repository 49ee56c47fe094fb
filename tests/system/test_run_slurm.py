"""`run --slurm` against a real Slurm."""

import re
import shutil
import signal
import time
import unittest

from private_slurm import MAX_ARRAY_SIZE, PrivateSlurm, missing_programs
from solving import RunTest, has_dynare, names, outcomes


@unittest.skipIf(missing_programs(), f"Slurm is not installed: no {', '.join(missing_programs())}")
class RealSlurmTest(RunTest):
    settings = ""

    @classmethod
    def setUpClass(cls):
        cls.slurm = PrivateSlurm(cls.settings)
        cls.addClassCleanup(cls.slurm.stop)
        cls.slurm.start()

    def setUp(self):
        super().setUp()
        self.env.update(self.slurm.variables)
        self.addCleanup(self.await_empty_queue)
        self.addCleanup(self.cancel_all)
        self.root = self.root.rename(self.scratch / "it's 100%j $odd")

    def queue(self):
        return self.slurm.tool("squeue", "--noheader", "--format=%F").split()

    def cancel_all(self, *flags):
        for array in set(self.queue()):
            self.slurm.tool("scancel", *flags, array)

    def await_empty_queue(self):
        self.slurm.wait_until(lambda: not self.queue())


class Slurm(RealSlurmTest):
    settings = "JobAcctGatherType=jobacct_gather/linux\nJobAcctGatherParams=OverMemoryKill\n"

    def test_a_pipeline_with_scripts(self):
        self.write_all({"fit.mod": "echo 1 > r; echo 1 > s\n", "g.sweep": '@#scenario "fit.mod"\n'
                        '@#script "use.sh" as "use" after "fit" with N = 5\n@#script "sum.sh" after "use"\n'})
        for name, line in [("use.sh", "echo $N $(cat r) > used"),
                           ("sum.sh", "cat used s ../results.csv > out")]:
            self.write(name, f"#!/bin/sh\n{line}\n").chmod(0o755)
        self.solver = ["--", "sh", "{file}"]
        self.assertEqual(self.solved("--slurm", "g.sweep/sum"), ["g.sweep/fit", "g.sweep/use", "g.sweep/sum"])
        self.write("fit.mod", "echo 1 > r; echo 2 > s\n")
        self.assertEqual(self.solved("--slurm"), ["g.sweep/fit", "g.sweep/sum"])
        self.assertEqual(self.read("build/g.sweep/sum/out"),
                         "5 1\n2\nname,path,verdict,N\nfit,fit/fit.mod,solved,\n")
        self.assertEqual(self.solved(), [])

    def test_more_scenarios_than_an_array_holds_and_one_that_fails(self):
        points = [f"p{i}/m" for i in range(2 * MAX_ARRAY_SIZE + 1)]
        self.write_all({f"{point}.mod": "x\n" for point in points})
        self.write("p4/m.mod", "FAIL\n")
        result = self.modmacro("run", "--slurm", *self.solver, status=1)
        self.assertRegex(result.stderr, r"job arrays \d+ \d+ \d+\n")
        self.assertIn("7 runs: 6 solved, 1 failed", result.stdout)
        self.assertIn("failed    p4/m  (exit status 7", result.stdout)
        self.assertIn("| no solution", result.stderr)
        self.assertEqual(len(self.journal()), 2 * len(points))
        self.assertEqual(list(self.root.glob("build/.modmacro/slurm/*")), [])
        self.write("p4/m.mod", "mended\n")
        self.assertEqual(self.solved(), ["p4/m"])
        self.assertNotIn("submitted", self.run_json("--slurm").messages)

    def test_folders_and_after_keep_their_order(self):
        self.write_all({"s/a.mod": "x\n", "s/b.mod": "x\n", "s/c.mod": "x\n", "t/z.mod": "x\n",
                        "u/bad.mod": "FAIL\n", "v/user.mod": "x\n"})
        flags = ["--after=z:b", "--after=bad:user"]
        result = self.run_json("--slurm", *flags, status=1)
        self.assertEqual((names(result, "failed"), names(result, "skipped")), (["u/bad"], ["v/user"]))
        journal = self.journal()
        self.assertEqual([line for line in journal if line[-2:] in (" a", " b", " c")],
                         [f"{edge} {name}" for name in "abc" for edge in ("start", "end")])
        self.assertLess(journal.index("end z"), journal.index("start b"))
        self.assertNotIn("start user", journal)
        self.assertEqual(names(self.run_json("-n", *flags), "stale"), ["u/bad", "v/user"])

    def test_arguments_reach_sbatch(self):
        self.write("m.mod", "x\n")
        command = ["--", "printenv", "SLURM_JOB_NAME"]
        self.modmacro("run", "--slurm", "--slurm-arg=--job-name=mine", *command)
        self.assertEqual(self.read("build/m.run.log"), "mine\n")
        refused = self.run_json("--slurm", "--slurm-arg=--partition=none", status=3)
        self.assertIn("invalid partition", refused.messages)

    def test_ctrl_c_cancels(self):
        self.write("m.mod", "GRACEFUL\nHOLD\n")
        running = self.piped("run", "--slurm", *self.solver)
        self.await_held()
        running.process.send_signal(signal.SIGINT)
        self.assertEqual(running.finish(), -signal.SIGINT)
        self.assertEqual(self.queue(), [])
        self.await_all_gone()
        self.assertEqual(outcomes(self.run_json("-n")), {"m": "stale"})

    def test_tasks_outlive_a_hangup(self):
        self.write("m.mod", "HOLD\n")
        running = self.piped("run", "--slurm", *self.solver,
                             preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
        self.await_held()
        running.process.send_signal(signal.SIGHUP)
        running.finish()
        self.release()
        self.await_empty_queue()
        self.assertEqual(self.record("m")["status"], "solved")

    def test_a_later_call_tells_of_the_tasks_that_are_left(self):
        self.write("m.mod", "HOLD\n")
        running = self.piped("run", "--slurm", *self.solver,
                             preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
        self.await_held()
        running.process.send_signal(signal.SIGHUP)
        running.finish()
        (earlier,) = self.queue()
        later = self.piped("run", "--slurm", *self.solver)
        self.slurm.wait_until(lambda: len(self.queue()) == 2)
        self.release()
        self.assertEqual(later.finish(), 0)
        self.assertIn(f"an earlier call (job array {earlier})", later.text)
        self.assertIn("1 run: 1 up to date", later.text)

    def test_a_task_that_never_ran_is_a_failure(self):
        self.write("m.mod", "x\n")
        running = self.piped("run", "--slurm", "--slurm-arg=--hold", *self.solver)
        running.expect("submitted")
        self.cancel_all()
        self.assertEqual(running.finish(), 1)
        self.assertIn("failed    m  (its task ended without a result)", running.text)

    def test_a_task_that_is_requeued_in_a_special_state(self):
        self.write("m.mod", "HOLD\n")
        running = self.piped("run", "--slurm", *self.solver)
        self.await_held()
        task = self.queue()[0] + "_0"
        self.slurm.tool("scontrol", "requeuehold", "State=SpecialExit", task)
        running.expect(f"Slurm holds back task {task} (SPECIAL_EXIT)")
        # Slurm refuses a task that starts again within the second in which it was ended.
        ended = int(time.time())
        self.slurm.wait_until(lambda: int(time.time()) > ended)
        self.slurm.tool("scontrol", "release", task)
        self.slurm.tool("scontrol", "update", f"JobId={task}", "StartTime=now")
        self.await_held()
        self.release()
        self.assertEqual(running.finish(), 0)
        self.assertIn("1 run: 1 solved", running.text)

    def test_a_kill_for_memory(self):
        self.write("m.mod", "HOLD\n")
        result = self.modmacro("run", "--slurm", "--slurm-arg=--mem=1M", "--slurm-arg=--acctg-freq=task=1",
                               *self.solver, status=1)
        self.assertIn("failed    m  (its task ran out of memory", result.stdout)
        [log] = self.root.glob("build/.modmacro/slurm/*/*.log")
        self.assertIn(log.name, result.stderr)
        self.assertIn("Exceeded job memory limit", log.read_text())

    def test_variables_neither_hide_nor_spare_the_tasks(self):
        self.env.update(SQUEUE_PARTITION="other", SQUEUE_NAMES="other", SQUEUE_ACCOUNT="other",
                        SQUEUE_FORMAT2="name", SCANCEL_NAME="other", SCANCEL_INTERACTIVE="1",
                        SBATCH_WAIT="1", SBATCH_EXPORT="NONE", SBATCH_ERROR=str(self.scratch / "errors"))
        self.write_all({"s/a.mod": "HOLD\n", "t/b.mod": "x\n"})
        running = self.piped("run", "--slurm", "--slurm-arg=--quiet", "--", "solve", "{file}")
        running.expect("solved    t/b")
        self.await_held()
        running.process.send_signal(signal.SIGINT)
        self.assertEqual(running.finish(), -signal.SIGINT)
        self.assertIn("1 solved, 1 interrupted", running.text)
        self.assertEqual(self.queue(), [])
        self.assertFalse((self.scratch / "errors").exists())

    def test_the_values_that_sbatch_export_sets_reach_the_tasks(self):
        self.write("m.mod", "echo $SEED $OURS > out\n")
        for exported, result in (("ALL,SEED=1", "1 x\n"), ("SEED=2", "2 x\n")):
            self.modmacro("run", "--slurm", "--force", "--", "sh", "{file}",
                          env={"SBATCH_EXPORT": exported, "OURS": "x"})
            self.assertEqual(self.read("build/out"), result)

    def test_a_folder_that_slurm_cannot_name(self):
        self.write("m.mod", "x\n")
        result = self.modmacro("run", "--slurm", "-o", "a\\b", *self.solver, status=3)
        self.assertIn("because of the backslash", result.stderr)

    def test_an_array_whose_reply_was_lost_is_found_in_the_queue(self):
        self.program("sbatch", f'#!/bin/sh\n{shutil.which("sbatch")} "$@" > /dev/null\n'
                               'echo "sbatch: error: Socket timed out on send/recv operation" >&2; exit 1\n')
        self.write("m.mod", "x\n")
        self.assertEqual(self.solved("--slurm", "--force"), ["m"])
        self.assertEqual(self.journal(), ["start m", "end m"])

    def test_short_runs_of_dynare_share_a_task_and_a_solver(self):
        if not has_dynare():
            self.skipTest("Octave with Dynare on its path is not installed")
        self.root = self.root.rename(self.scratch / "project")
        self.program("octave", f'#!/bin/sh\nSTART=$SLURM_JOB_ID.$$ exec {shutil.which("octave")} "$@"\n')
        self.write_all({"m.mod": "var y; varexo e; parameters c; c = 0;\nmodel; y = c + y(-1) / 2 + e; end;\n"
                                 "steady;\nprintf('found %g in %s', oo_.steady_state, getenv('START'));\n",
                        "g.sweep": '@#for c in 1:3\n@#scenario "m.mod" with param c = c\n@#endfor\n'})
        self.solver = ["--dynare"]

        def jobs_and_solvers(*flags):
            self.assertEqual(len(self.solved("--slurm", *flags)), 3)
            logs = {c: self.read(f"build/g.sweep/c_{c}/m.run.log") for c in (1, 2, 3)}
            starts = [re.findall(rf"found {2 * c} in (\d+)\.(\d+)", log)[0] for c, log in logs.items()]
            return [len(set(column)) for column in zip(*starts)]
        self.assertEqual(jobs_and_solvers(), [1, 1])
        self.assertEqual(jobs_and_solvers("--force", "--cold"), [1, 3])


class FullSlurm(RealSlurmTest):
    settings = "MaxJobCount=6\nMinJobAge=2\n"

    def fill(self):
        """Adds held jobs until the controller takes no more."""
        def is_full():
            self.slurm.tool("timeout", "0.9", "sbatch", "--hold", "--wrap=true")
            return len(self.queue()) >= 5
        self.slurm.wait_until(is_full)

    def test_more_tasks_than_the_controller_holds(self):
        self.write_all({f"p{i}/m.mod": "x\n" for i in range(7)})
        result = self.modmacro("run", "--slurm", *self.solver)
        self.assertIn("7 runs: 7 solved", result.stdout)
        self.assertRegex(result.stderr, r"(?s)submitted [0-3] of 7 tasks; .*submitted 7 of 7 tasks")
        self.assertEqual(len(self.journal()), 14)

    def test_ctrl_c_while_others_fill_it(self):
        self.fill()
        others = self.queue()
        self.write("m.mod", "x\n")
        running = self.piped("run", "--slurm", *self.solver)
        running.expect("sleeping and retrying")
        running.process.send_signal(signal.SIGINT)
        self.assertEqual(running.finish(), -signal.SIGINT)
        self.assertEqual(self.queue(), others)
        self.assertEqual(list(self.root.glob("build/.modmacro/slurm/*")), [])
