"""When `run` starts each solver, and how it ends them."""

import signal

from solving import RunTest, names, outcomes


class Order(RunTest):
    def test_a_shared_folder_runs_one_at_a_time_in_name_order(self):
        self.write_all({f"{name}.mod": "x\n" for name in "cab"})
        self.assertIn("--together", self.run_json("-j4").messages)
        self.assertEqual(self.journal(), [f"{e} {n}" for n in "abc" for e in ("start", "end")])

    def assert_two_at_once(self, *flags):
        running = self.piped("run", "-j2", *flags, *self.solver)
        self.assertEqual({self.await_held(), self.await_held()}, {"a", "b"})
        self.release(3)
        self.assertEqual(running.finish(), 0)
        self.assertEqual([line.split()[0] for line in self.journal()[:3]], ["start", "start", "end"])

    def test_folders_run_at_once_up_to_the_limit(self):
        self.write_all({f"{name}_folder/{name}.mod": "HOLD\n" for name in "abc"})
        self.assert_two_at_once()

    def test_together_lifts_the_rule(self):
        self.write_all({f"{name}.mod": "HOLD\n" for name in "abc"})
        self.assert_two_at_once("--together")

    def test_after_orders_and_makes_stale(self):
        self.write_all({"a.mod": "x\n", "est/z.mod": "x\n", "other.mod": "x\n"})
        after = ["--after", "z:a.mod"]
        self.assertEqual(self.solved("-j4", *after), ["est/z", "a", "other"])
        self.assertEqual(self.solved(*after), [])
        self.write("est/z.mod", "y\n")
        self.assertEqual(names(self.run_json("-n", *after), "stale"), ["est/z", "a"])
        self.assertEqual(self.solved(*after), ["est/z", "a"])
        self.solved("--force", "est")
        self.assertEqual(self.solved(*after), ["a"])

    def test_after_judges_runs_that_were_made_without_it(self):
        self.write_all({"a.mod": "x\n", "b.mod": "x\n"})
        self.solved()
        self.assertEqual(self.solved("--after", "a:b"), [])
        self.assertEqual(self.solved("--after", "b:a"), ["a"])

    def test_what_uses_a_failed_run_is_skipped(self):
        self.write_all({"z.mod": "FAIL\n", "uses/a.mod": "x\n", "uses/b.mod": "x\n", "c.mod": "x\n"})
        result = self.run_json("--after", "z:uses", "--after", "uses/a*:c", status=1)
        self.assertEqual(outcomes(result),
                         {"z": "failed", "uses/a": "skipped", "uses/b": "skipped", "c": "skipped"})
        self.assertEqual(self.journal(), ["start z", "end z"])

    def shards(self, *flags):
        return [set(names(self.run_json("-n", f"--shard={k}/3", *flags), "stale")) for k in (1, 2, 3)]

    def test_shards_are_a_stable_partition_that_keeps_ties(self):
        self.write_all({f"f{i}/{name}.mod": "x\n" for i in range(12) for name in "ab"})
        before = self.shards()
        self.assertTrue(all(before))
        self.assertEqual((sum(map(len, before)), len(set.union(*before))), (24, 24))
        for share in before:
            self.assertEqual({name[:-1] + "b" for name in share}, {n for n in share if n[-1] == "b"})
        first, second = min(before[0]), min(before[1])
        self.assertTrue(any({first, second} <= s for s in self.shards(f"--after={first}:{second}")))
        self.assertNotEqual(self.shards("--together"), before)
        self.write("e/new.mod", "x\n")
        self.assertEqual([share - {"e/new"} for share in self.shards()], before)
        self.assertEqual(set(self.solved("--shard=2/3")) - {"e/new"}, before[1])

    def test_projects_can_be_mixed(self):
        for project in "pq":
            self.write_all({f"{project}/modmacro.flags": "", f"{project}/m.mod": "x\n"})
        self.assertEqual(self.solved("p", "q"), ["m", "m"])
        self.assertEqual(self.solved("q"), [])


class TwoCalls(RunTest):
    def race(self, *second_arguments):
        self.write_all({"a.mod": "HOLD\n", "b.mod": "x\n"})
        first = self.piped("run", "a.mod", *self.solver)
        self.await_held()
        second = self.piped("run", *second_arguments, *self.solver)
        second.expect("waiting for another")
        self.release()
        self.assertEqual((first.finish(), second.finish()), (0, 0))
        return self.journal()

    def test_a_scenario_is_solved_once(self):
        self.assertEqual(self.race("a.mod"), ["start a", "end a"])

    def test_a_folder_is_not_shared(self):
        self.assertEqual(self.race("b.mod"), ["start a", "end a", "start b", "end b"])

    def test_a_folder_is_not_shared_unless_both_agree(self):
        self.assertEqual(self.race("b.mod", "--together"), ["start a", "end a", "start b", "end b"])


class Ending(RunTest):
    def test_ctrl_c_ends_the_children_and_keeps_what_finished(self):
        self.write_all({"a.mod": "x\n", "b.mod": "GRACEFUL\nHOLD\n", "c.mod": "x\n"})
        running = self.piped("run", *self.solver)
        self.await_held()
        running.process.send_signal(signal.SIGINT)
        self.assertEqual(running.finish(), -signal.SIGINT)
        self.assertIn("1 solved, 1 interrupted, 1 to run", running.text)
        self.await_all_gone()
        self.assertEqual(names(self.run_json("-n"), "stale"), ["b", "c"])

    def test_a_second_signal_kills(self):
        self.write("a.mod", "STUBBORN\nHOLD\n")
        running = self.piped("run", *self.solver)
        self.await_held()
        running.process.send_signal(signal.SIGINT)
        running.process.send_signal(signal.SIGTERM)
        self.assertEqual(running.finish(), -signal.SIGINT)
        self.await_all_gone()
        self.assertEqual(self.record("a")["status"], "interrupted")

    def test_a_killed_call_records_no_success(self):
        self.write("a.mod", "HOLD\n")
        running = self.piped("run", *self.solver)
        self.await_held()
        running.process.kill()
        running.finish()
        self.release()
        self.await_all_gone()
        self.assertEqual(names(self.run_json("-n"), "stale"), ["a"])

    def test_timeout(self):
        self.write("a.mod", "GRACEFUL\nHOLD\n")
        self.assertEqual(outcomes(self.run_json("--timeout=0.2", status=1)), {"a": "timeout"})
        self.assertEqual(names(self.run_json("-n"), "stale"), ["a"])


class Watching(RunTest):
    def test_each_save_solves_what_it_changed(self):
        self.write_all({"a.mod": "x\n", "b.mod": "FAIL\n", "gdp.csv": "1\n"})
        running = self.piped("run", "--watch", "--force", *self.solver)
        running.expect("1 solved, 1 failed")
        self.journal()
        self.write("a.mod", "y\n")
        running.expect("solved    a")
        self.write("b.mod", "mended\n")
        running.expect("solved    b")
        self.assertEqual(self.journal(), ["start a", "end a", "start b", "end b"])
        self.write("gdp.csv", "2\n")
        running.expect("solved    b  (its data changed")
        self.modmacro("stop")
        self.assertEqual(running.finish(), 3)
        self.assertIsNone(self.daemon())

    def test_a_save_during_a_run_is_not_missed(self):
        self.write("a.mod", "HOLD\n")
        running = self.piped("run", "--watch", *self.solver)
        self.await_held()
        self.write("a.mod", "saved\n")
        self.modmacro("wait")
        self.release()
        running.expect("the model changed")
        self.assertEqual(self.read("build/a/result"), "saved\n")
