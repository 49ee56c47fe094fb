"""inotify is only a hint: its queue overflows, its watches run out, or it says nothing."""

from pathlib import Path

from rig import DaemonTest, replace, until


class Inotify(DaemonTest):
    def assertPolls(self):
        self.build()
        self.assertTrue(self.call("status").of("project")[0]["polling"])
        replace(self.shared, self.word("two"))
        self.write("scenarios/new/d.mod", "d\n")
        until(lambda: (self.output("a"), self.output("new/d")) == ("a two\n", "d\n"))
        replace(self.shared, self.word("six"))
        self.call("wait", "--quick")
        self.assertOutputs(a="a six\n")

    def limit(self, name, count):
        """The limits under /proc/sys/user belong to the user namespace that writes them."""
        self.restart_daemon(under=self.in_namespace(f"echo {count} > /proc/sys/user/max_inotify_{name}"))

    def test_an_overflow_of_the_queue_loses_nothing(self):
        here, there = self.write("scenarios/here.inc", ""), self.root / "scenarios/there.inc"
        self.build()
        with self.watcher_expands(3):
            for _ in range(int(Path("/proc/sys/fs/inotify/max_queued_events").read_text()) // 4 + 1):
                here.rename(there).rename(here)
            self.shared.write_text(self.word("two"))
            self.write("scenarios/new/d.mod", "d\n")
        with self.watcher_expands(1):
            self.write("scenarios/new/e.mod", "e\n")
        self.assertOutputs(a="a two\n", b="b two\n")

    def test_too_few_watches_are_reported_and_polled_for(self):
        self.limit("watches", 2)
        self.assertRegex(self.build().messages("warning"), "inotify|watches")
        self.assertPolls()

    def test_watches_run_out_later(self):
        self.limit("watches", 40)
        self.build()
        self.assertFalse(self.call("status").of("project")[0]["polling"])
        with self.watcher_expands(0):
            for number in range(50):
                (self.root / f"scenarios/{number}").mkdir()
        for number in range(50):
            self.write(f"scenarios/{number}/d.mod", "d\n")
        until(lambda: len(self.outputs()) == 53)

    def test_no_inotify_instance_is_left(self):
        self.limit("instances", 0)
        self.assertPolls()

    def test_no_events_at_all(self):
        self.restart_daemon("--poll")
        self.assertPolls()
        self.assertEqual(self.server.watch_count(), 0)

    def test_forgetting_one_project_keeps_the_watches_that_another_shares(self):
        self.write(self.outside / "other.mod", f'@#include "{self.shared}"\n')
        self.build()
        before = self.server.watch_count()
        self.call("build", cwd=self.outside)
        self.call("forget", cwd=self.outside)
        with self.watcher_expands(2):
            self.shared.write_text(self.word("two"))
        self.assertEqual(self.server.watch_count(), before)
