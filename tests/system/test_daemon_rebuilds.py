"""A scenario is expanded again when something that it read has changed, and only then."""

import os

from rig import DaemonTest, replace, until


class Files(DaemonTest):
    def test_a_build_writes_every_scenario(self):
        reply = self.build()
        self.assertEqual(reply.statuses, {"a": "written", "b": "written", "c": "written"})
        self.assertEqual(reply.counts("scenarios", "expanded", "written", "failed"), (3, 3, 3, 0))
        self.assertEqual(reply.events[-1]["event"], "summary")
        self.assertOutputs(a="a one\n", b="b one\n", c="c\n")

    def test_a_second_build_expands_nothing(self):
        self.build()
        self.assertEqual(self.build().counts("scenarios", "expanded", "written"), (3, 0, 0))
        self.assertEqual(self.expansions(), 3)

    def test_a_touch_expands_nothing(self):
        self.build()
        with self.watcher_expands(0):
            os.utime(self.shared)
            os.utime(self.root / "scenarios/c.mod", (1, 1))
        self.assertBuilds("")

    def test_a_restart_expands_nothing(self):
        self.build()
        self.restart_daemon()
        self.assertBuilds("")
        self.assertEqual(self.expansions(), 0)

    def test_a_save_rebuilds_its_dependents_with_no_client_running(self):
        self.build()
        replace(self.shared, self.word("two"))
        until(lambda: (self.output("a"), self.output("b")) == ("a two\n", "b two\n"))
        self.call("wait")
        self.assertEqual(self.expansions(), 5)

    def test_a_follower_hears_of_each_rebuild(self):
        follower = self.follow()
        replace(self.shared, self.word("two"))
        self.assertEqual(follower.rebuild().statuses, {"a": "written", "b": "written"})
        replace(self.root / "scenarios/c.mod", '@#error "no"\n')
        reply = follower.rebuild()
        self.assertEqual(reply.statuses, {"c": "failed"})
        self.assertIn("no", reply.messages("error"))

    def test_an_edit_behind_a_branch_not_taken_expands_nothing(self):
        self.write("scenarios/c.mod", '@#ifdef X\n@#include "extra.inc"\n@#endif\nc\n')
        extra = self.write("scenarios/extra.inc", "old\n")
        self.build()
        with self.watcher_expands(0):
            extra.write_text("new\n")
        self.assertBuilds("")
        self.assertBuilds("c", "-DX")
        self.assertOutputs(c="new\nc\n")

    def test_a_file_that_is_no_longer_included_is_no_longer_a_dependency(self):
        self.build()
        with self.watcher_expands(1):
            self.write("scenarios/a.mod", "alone\n")
        with self.watcher_expands(1):
            self.shared.write_text(self.word("two"))
        self.assertOutputs(a="alone\n", b="b two\n")

    def test_an_edit_that_is_undone_expands_nothing(self):
        self.build()
        with self.watcher_expands(0):
            self.shared.write_text(self.word("two"))
            self.shared.write_text(self.word("one"))

    def test_writing_outputs_triggers_no_build(self):
        self.build()
        with self.watcher_expands(2):
            self.shared.write_text(self.word("two"))
        with self.watcher_expands(0):
            self.write("build/scenarios/a/Output/dynare_made.mod", "x\n")
        self.assertEqual(self.build().counts("scenarios", "expanded"), (3, 0))

    def test_a_preview_names_what_is_stale_and_changes_nothing(self):
        self.build("--no-watch")
        self.shared.write_text(self.word("two"))
        self.assertEqual(self.build("-n").statuses, {"a": "stale", "b": "stale"})
        self.assertOutputs(a="a one\n")
        self.assertBuilds("ab")

    def test_warnings_and_notes_are_replayed_from_the_cache(self):
        self.write("scenarios/c.mod", '@#echo "hello"\n@{1/0}\n')
        first = self.build().of("diagnostic")
        self.assertEqual({event["severity"] for event in first}, {"note", "warning"})
        self.assertEqual(self.assertBuilds("").of("diagnostic"), first)
        self.restart_daemon()
        self.assertEqual(self.assertBuilds("").of("diagnostic"), first)


class Inputs(DaemonTest):
    """`a` reads X, `b` defines it and then reads its own value, and `c` has nothing to do with it."""

    def setUp(self):
        super().setUp()
        self.write("scenarios/a.mod", "@#ifdef X\n@{X}\n@#else\nunbound\n@#endif\n")
        self.write("scenarios/b.mod", '@#define X = "own"\n@{X}\n')
        self.build()

    def test_a_definition_rebuilds_only_its_readers(self):
        self.assertBuilds("a", "-DX=1")
        self.assertOutputs(a="1\n", b="own\n")
        self.assertBuilds("a", "-DX=2")
        self.assertBuilds("a")
        self.assertOutputs(a="unbound\n")

    def test_set_rebuilds_its_definers_too(self):
        self.assertBuilds("ab", "--set", "X=1")
        self.assertOutputs(a="1\n", b="1\n")
        self.assertBuilds("b", "-DX=1")
        self.assertOutputs(a="1\n", b="own\n")

    def test_an_input_counts_by_its_value(self):
        self.build("-DX=2")
        self.assertBuilds("", "-DY=1", "-DX=Y+1")
        self.assertBuilds("a", "-S", "X=2")

    def test_an_input_that_nobody_reads_rebuilds_nothing_and_is_reported(self):
        self.assertIn("TYPO", self.assertBuilds("", "-DTYPO").messages("warning"))

    def test_an_input_replaced_unread_is_reported_without_expanding(self):
        self.assertIn("--set", self.assertBuilds("a", "-DX=1").messages("warning"))

    def test_a_listing_of_the_inputs_depends_on_all_of_them(self):
        self.write("scenarios/c.mod", "@#echomacrovars\nc\n")
        self.build()
        self.assertIn("ANY", self.assertBuilds("c", "-DANY=1").text)

    def test_the_date_rebuilds_only_its_readers(self):
        self.write("scenarios/c.mod", "@{__DATE__}\n")
        self.env.update(TZ="UTC", SOURCE_DATE_EPOCH="43200")
        self.build()
        self.env.update(SOURCE_DATE_EPOCH="129600")
        self.assertBuilds("c")
        self.assertOutputs(c="1970-01-02\n")

    def test_the_dialect_is_an_input_of_every_scenario(self):
        self.write("scenarios/c.mod", "@{[1, 2]}\n")
        self.build()
        self.assertBuilds("abc", "--dialect", "continuo")
        self.assertOutputs(c="1, 2\n")

    def test_a_lowered_limit_is_not_answered_from_the_cache(self):
        self.write("scenarios/c.mod", "@#for i in 1:1000\n@{i}\n@#endfor\n")
        self.build()
        self.assertIn("--max-output", self.build("--max-output=100", status=1).messages("error"))
        self.build()

    def test_the_search_list_is_an_input(self):
        self.write("scenarios/c.mod", '@#include "where.inc"\n')
        self.write("first/where.inc", "first\n")
        self.write("second/where.inc", "second\n")
        self.build("-Ifirst", "-Isecond")
        self.assertOutputs(c="first\n")
        self.assertBuilds("c", "-Isecond", "-Ifirst")
        self.assertOutputs(c="second\n")


class Failures(DaemonTest):
    def test_a_failing_scenario_keeps_its_output_and_stays_reported(self):
        self.build()
        with self.watcher_expands(3, status=1):
            self.write("scenarios/c.mod", "c\n  @{MISSING}\n")
            self.shared.write_text(self.word("two"))
        for _ in ("in memory", "from the cache"):
            reply = self.assertBuilds("", status=1)
            error, = reply.of("diagnostic")
            self.assertEqual((self.root / error["file"], error["line"], error["column"]),
                             (self.root / "scenarios/c.mod", 2, 5))
            self.assertEqual(reply.counts("failed"), (1,))
            self.assertIn("MISSING", self.call("wait", status=1).messages("error"))
            self.assertIn("MISSING", self.call("status", status=None).messages("error"))
            self.assertOutputs(a="a two\n", b="b two\n", c="c\n")
            self.restart_daemon()

    def test_mending_it_clears_the_report(self):
        self.shared.write_text("@#if\n")
        self.build(status=1)
        self.assertOutputs(a=None, b=None, c="c\n")
        with self.watcher_expands(2):
            self.shared.write_text(self.word("two"))
        self.assertEqual(self.call("status").of("failing"), [])

    def test_deleting_it_clears_the_report(self):
        broken = self.write("scenarios/broken.mod", "@#if\n")
        self.build(status=1)
        with self.watcher_expands(0):
            broken.unlink()
        self.assertEqual(self.call("status").of("failing"), [])

    def test_an_error_shared_by_scenarios_is_reported_once(self):
        self.shared.write_text("@{MISSING}\n")
        reply = self.build(status=1)
        self.assertEqual([event["count"] for event in reply.of("diagnostic")], [2])
        self.assertEqual(reply.counts("failed"), (2,))

    def test_a_failure_elsewhere_does_not_fail_a_build_of_other_paths(self):
        self.write("scenarios/c.mod", "@#if\n")
        self.build(status=1)
        self.assertEqual(self.call("build", "scenarios/a.mod").counts("scenarios", "failed"), (1, 0))
