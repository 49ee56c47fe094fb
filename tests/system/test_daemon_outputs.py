"""The output folder: modmacro's own files are whole and fresh, and nobody else's is ever lost."""

import os
import shutil
from pathlib import Path

from harness import MODMACRO
from rig import DaemonTest, identity, replace, snapshot


class Outputs(DaemonTest):
    def setUp(self):
        super().setUp()
        self.folder = self.root / "build/scenarios"
        self.a = self.folder / "a.mod"

    def test_one_whose_bytes_stay_the_same_is_not_touched(self):
        self.build("--no-watch")
        before = identity(self.a)
        self.shared.write_text(self.word("one") + "@#define UNUSED = 1\n")
        self.assertEqual(self.build().statuses, {"a": "unchanged", "b": "unchanged"})
        self.assertEqual(identity(self.a), before)

    def test_a_reader_of_the_old_one_keeps_it_whole(self):
        self.build()
        with self.a.open() as reader:
            with self.watcher_expands(2):
                self.shared.write_text(self.word("two"))
            self.assertEqual(reader.read(), "a one\n")

    def test_a_new_one_is_written_where_links_are_refused(self):
        """As on a kernel that links no descriptor, and then also without /proc."""
        self.require(["strace", "true"], "tracing processes")
        self.stop_daemon()
        for when in ("1+2", "1+"):
            with self.subTest(when):
                shutil.rmtree(self.root / "build", ignore_errors=True)
                self.execute("strace", "-f", "-o", self.scratch / "calls", "--trace=linkat",
                             f"--inject=linkat:error=ENOENT:when={when}",
                             MODMACRO, "build", "scenarios", "--no-daemon", "-j1",
                             env={"ASAN_OPTIONS": "detect_leaks=0"})
                self.assertOutputs(a="a one\n", b="b one\n", c="c\n")
                self.assertNoTemporaryFiles()
                self.assertBuilds("", "--no-daemon")

    def test_a_deleted_one_is_written_again(self):
        self.build()
        self.a.unlink()
        self.assertBuilds("a")
        self.a.unlink()
        self.call("wait")
        self.assertOutputs(a="a one\n")

    def test_a_removed_folder_is_made_again(self):
        self.build()
        for folder in (self.folder, self.root / "build/.modmacro/tmp", self.root / "build"):
            shutil.rmtree(folder, ignore_errors=True)
            self.build()
            self.assertOutputs(a="a one\n", b="b one\n", c="c\n")

    def test_a_save_after_the_folder_was_moved_away_leaves_it_alone(self):
        self.build()
        moved = (self.root / "build").rename(self.outside / "results")
        before = snapshot(moved)
        replace(self.shared, self.word("two"))
        self.call("wait", "--quick")
        self.assertOutputs(a="a two\n")
        self.assertEqual(snapshot(moved), before)
        self.restart_daemon()
        self.build()
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])

    def test_an_edited_one_is_set_aside_each_time(self):
        self.build()
        for edit, name in (("first", "a.mod.edited"), ("second", "a.mod.edited.2")):
            self.a.write_text(edit)
            self.assertIn(name, self.build().messages("warning"))
            self.assertOutputs(a="a one\n")
        self.assertEqual((self.folder / "a.mod.edited").read_text(), "first")
        self.assertEqual((self.folder / "a.mod.edited.2").read_text(), "second")

    def test_a_save_sets_an_edited_one_aside_too(self):
        self.build()
        with self.watcher_expands(2):
            self.a.write_text("a own\n")
            self.shared.write_text(self.word("two"))
        self.assertOutputs(a="a two\n")
        self.assertEqual((self.folder / "a.mod.edited").read_text(), "a own\n")

    def test_a_touched_or_copied_one_is_still_its_own(self):
        self.build()
        os.utime(self.a, (1, 1))
        replace(self.folder / "b.mod", "b one\n")
        self.assertBuilds("")
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])

    def test_whatever_else_is_in_the_way_is_set_aside(self):
        precious = self.write(self.outside / "precious", "precious")
        self.write("out/scenarios/a.mod", "foreign")
        self.write("out/scenarios/b.mod/result", "days")
        (self.root / "out/scenarios/c.mod").symlink_to(precious)
        self.build("-o", "out")
        self.assertEqual(snapshot(self.root / "out/scenarios"), {
            "a.mod": b"a one\n", "a.mod.edited": b"foreign",
            "b.mod": b"b one\n", "b.mod.edited/result": b"days",
            "c.mod": b"c\n", "c.mod.edited": b"precious"})

    def test_a_fifo_in_the_way_does_not_hang_the_build(self):
        self.build()
        self.a.unlink()
        os.mkfifo(self.a)
        self.build()
        self.assertTrue((self.folder / "a.mod.edited").is_fifo())

    def test_an_orphan_is_removed_but_its_results_stay(self):
        self.build("--no-watch")
        results = [self.write(self.folder / name, "days") for name in ("c/Output/x.mat", "+c/d.m", "c.log")]
        (self.root / "scenarios/c.mod").unlink()
        self.build()
        self.assertOutputs(c=None)
        self.assertEqual([path.read_text() for path in results], ["days"] * 3)

    def test_a_dry_run_names_the_orphans_that_a_build_then_removes(self):
        self.write("other/d.mod", "d\n")
        self.write("scenarios/g.sweep", '@#for w in ["x", "y"]\n@#scenario "m.mod" with W = w\n@#endfor\n')
        self.write("scenarios/m.mod", "@{W}\n")
        self.call("build", "--no-watch")
        for name in "scenarios/c.mod", "other/d.mod":
            (self.root / name).unlink()
        self.write("scenarios/g.sweep", '@#scenario "m.mod" with W = "x"\n')
        before = snapshot(self.root / "build")
        orphans = [event["output"].removeprefix("build/") for event in self.build("-n").of("scenario")
                   if event["status"] == "orphan"]
        self.assertCountEqual(orphans, ["other/d.mod", "scenarios/c.mod", "scenarios/g.sweep/W_y/m.mod"])
        self.assertEqual(snapshot(self.root / "build"), before)
        self.assertEqual(self.build("--no-watch").counts("removed"), (3,))
        self.assertCountEqual(before.keys() - snapshot(self.root / "build").keys(), orphans)

    def test_an_edited_orphan_is_not_lost(self):
        self.build()
        with self.watcher_expands(0):
            self.a.write_text("mine")
            (self.root / "scenarios/a.mod").unlink()
        self.assertIn(b"mine", snapshot(self.folder).values())

    def test_clean_removes_only_what_modmacro_wrote(self):
        self.build()
        self.a.write_text("mine")
        self.write(self.folder / "b.log", "days")
        self.call("clean")
        self.assertEqual(sorted(snapshot(self.folder).values()), [b"days", b"mine"])
        self.build()
        self.assertOutputs(a="a one\n", b="b one\n")

    def test_a_foreign_default_folder_is_refused(self):
        self.write("build/Makefile", "all:\n")
        self.assertRegex(self.build(status=2).text, "build.*manifest")
        self.assertEqual(snapshot(self.root / "build"), {"Makefile": b"all:\n"})

    def test_no_input_is_written_over(self):
        self.write("scenarios/c.mod", '@#include "../out/scenarios/c.mod"\n')
        self.write("out/scenarios/c.mod", "@{1 + 1}\n")
        (self.root / "linked").mkdir()
        (self.root / "linked/scenarios").symlink_to("../scenarios")
        before = snapshot(self.root / "scenarios")
        for folder in (".", "out", "linked"):
            with self.subTest(folder):
                self.build("-o", folder, status=None)
                self.assertEqual(snapshot(self.root / "scenarios"), before)
                self.assertEqual((self.root / "out/scenarios/c.mod").read_text(), "@{1 + 1}\n")

    def test_an_input_that_equals_the_output_does_not_become_its_own(self):
        self.write("scenarios/c.mod", '@#include "../out/scenarios/c.mod"\n')
        included = self.write("out/scenarios/c.mod", "mine\n")
        self.assertIn("one of the project's inputs", self.build("-o", "out", status=None).text)
        (self.root / "scenarios/c.mod").unlink()
        self.stop_daemon()
        self.call("clean", "-o", "out")
        self.assertEqual(included.read_text(), "mine\n")

    def test_outputs_that_the_manifest_lacks_are_taken_up_as_they_are(self):
        self.build()
        shutil.copytree(self.folder, self.root / "out/scenarios")
        copy = self.root / "out/scenarios/a.mod"
        before = identity(copy)
        self.assertEqual(set(self.build("-o", "out").statuses.values()), {"unchanged"})
        self.assertEqual(identity(copy), before)
        self.call("clean", "-o", "out")
        self.assertFalse(copy.exists())

    def test_nothing_is_written_or_removed_through_a_link_out_of_the_folder(self):
        self.build("--no-watch")
        self.folder.symlink_to(self.folder.rename(self.outside / "moved"))
        before = snapshot(self.outside)
        self.shared.write_text(self.word("two"))
        (self.root / "scenarios/c.mod").unlink()
        self.build(status=None)
        self.assertEqual(snapshot(self.outside), before)

    def test_the_folder_itself_may_be_a_link(self):
        (self.root / "build").symlink_to(self.outside)
        self.build()
        with self.watcher_expands(2):
            self.shared.write_text(self.word("two"))
        self.assertEqual((self.outside / "scenarios/a.mod").read_text(), "a two\n")

    def test_two_projects_do_not_destroy_each_others_outputs(self):
        self.write(self.outside / "scenarios/a.mod", "other\n")
        self.build("-o", self.scratch / "common")
        self.call("build", "scenarios", "-o", self.scratch / "common", cwd=self.outside, status=None)
        self.assertLessEqual({b"a one\n", b"b one\n"}, set(snapshot(self.scratch / "common").values()))

    def test_two_scenarios_with_one_output_name_are_an_error(self):
        self.write("scenarios/grid.sweep", '@#scenario "a.mod" as "p"\n@#scenario "a.mod" as "p"\n')
        self.assertIn("grid.sweep", str(self.build(status=1).of("diagnostic")))
        self.assertOutputs(c="c\n")

    def test_a_scenario_and_a_folder_may_swap_names(self):
        self.build()
        with self.watcher_expands(1):
            (self.root / "scenarios/c.mod").unlink()
            self.write("scenarios/c.mod/d.mod", "d\n")
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod/d.mod"])
        with self.watcher_expands(1):
            shutil.rmtree(self.root / "scenarios/c.mod")
            self.write("scenarios/c.mod", "c\n")
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])

    def test_macro_text_is_escaped_for_dynare_alone(self):
        self.write("scenarios/c.mod", "@#raw\n@{x}\n  @#if\n@#endraw\n")
        self.build()
        self.assertOutputs(c='@{"@"}{x}\n  @{"@"}#if\n')
        self.build("--dialect", "continuo")
        self.assertOutputs(c="@{x}\n  @#if\n")

    def test_line_markers_follow_a_line_that_moves(self):
        self.build()
        self.build("--line-markers")
        before = self.output("c")
        self.assertIn('@{""}@#line "', before)
        with self.watcher_expands(1):
            self.write("scenarios/c.mod", "@#define X = 1\nc\n")
        self.assertNotEqual(self.output("c"), before)


class HostileDisks(DaemonTest):
    def test_a_read_only_folder_is_reported_until_it_is_mended(self):
        self.restart_daemon(under=self.without_root_powers())
        self.build("--no-watch")
        self.shared.write_text(self.word("two"))
        (self.root / "build/scenarios").chmod(0o555)
        for _ in range(2):
            self.assertRegex(self.build(status=3).text, "scenarios.*Permission denied")
        self.assertOutputs(a="a one\n")
        self.assertNoTemporaryFiles()
        (self.root / "build/scenarios").chmod(0o755)
        self.build()
        self.assertEqual(snapshot(self.root / "build/scenarios"),
                         {"a.mod": b"a two\n", "b.mod": b"b two\n", "c.mod": b"c\n"})

    def small_disk_at(self, folder):
        """Gives the daemon alone a small tmpfs there, and returns the way in from outside."""
        self.stop_daemon()
        folder.mkdir(exist_ok=True, parents=True)
        self.start_daemon(under=self.in_namespace('mount -t tmpfs -o size=512k none "$1"', folder))
        return Path(f"/proc/{self.server.pid}/root{folder}")

    def fill(self, disk):
        with self.assertRaises(OSError), open(disk / "ballast", "wb", buffering=0) as ballast:
            for _ in range(200):
                ballast.write(bytes(4096))
        return disk / "ballast"

    def test_a_full_disk_keeps_the_old_outputs_until_there_is_room(self):
        disk = self.small_disk_at(self.root / "build")
        self.build()
        ballast = self.fill(disk)
        replace(self.shared, self.word("two"))
        self.assertIn("No space left", self.call("wait", "--quick", status=3).text)
        self.assertRegex(self.build(status=3).text, "build.*No space left")
        self.assertEqual(snapshot(disk / "scenarios"),
                         {"a.mod": b"a one\n", "b.mod": b"b one\n", "c.mod": b"c\n"})
        self.assertEqual(snapshot(disk / ".modmacro/tmp"), {})
        ballast.unlink()
        self.call("wait")
        self.assertEqual(snapshot(disk / "scenarios"),
                         {"a.mod": b"a two\n", "b.mod": b"b two\n", "c.mod": b"c\n"})

    def test_an_output_too_large_for_the_disk_stops_no_other(self):
        disk = self.small_disk_at(self.root / "build")
        self.write("scenarios/a.mod", "a\n" * 500_000)
        self.assertRegex(self.build("-j1", status=3).text, "a.mod.*No space left")
        self.assertEqual(sorted(snapshot(disk / "scenarios")), ["b.mod", "c.mod"])

    def test_a_full_disk_under_the_cache_stops_no_build(self):
        self.fill(self.small_disk_at(self.cache))
        self.assertIn("cache", self.build().messages("warning"))
        with self.watcher_expands(2):
            self.shared.write_text(self.word("two"))
        self.assertOutputs(a="a two\n")

    def test_a_limit_on_file_size_does_not_end_the_daemon(self):
        self.restart_daemon(under=["prlimit", "--fsize=500000"])
        self.write("scenarios/a.mod", "a\n" * 500_000)
        self.assertRegex(self.build(status=3).text, "a.mod.*File too large")
        self.assertOutputs(a=None, b="b one\n")
