"""Which files are scenarios, where the root is, and what the daemon keeps fresh with which flags."""

import shutil

from rig import DaemonTest, replace, until

READS_X = "@#ifdef X\n@{X}\n@#else\nunbound\n@#endif\n"


class Discovery(DaemonTest):
    def assertOtherScenarios(self, names, *arguments):
        self.build(*arguments)
        self.assertEqual(self.outputs(), sorted(["a.mod", "b.mod", "c.mod", *names]))

    def test_mod_and_dyn_files_at_any_depth_keep_their_names(self):
        for name in ("d.dyn", "d.mod", "x/y/z/e.mod", "notes.inc"):
            self.write(f"scenarios/{name}", f"{name}\n")
        self.assertOtherScenarios(["d.dyn", "d.mod", "x/y/z/e.mod"])
        self.assertEqual((self.root / "build/scenarios/d.dyn").read_text(), "d.dyn\n")

    def test_a_file_included_or_imported_in_any_branch_is_no_scenario(self):
        self.write("scenarios/c.mod", '@#if false\n@#include "part.mod"\n@#import "lib.mod"\n@#endif\n')
        self.write("scenarios/part.mod", "")
        self.write("scenarios/lib.mod", "")
        self.assertOtherScenarios([])

    def test_a_file_included_by_way_of_a_fragment_is_no_scenario(self):
        self.write("scenarios/c.mod", '@#include "parts/first.inc"\n')
        self.write("scenarios/parts/first.inc", '@#include "second.mod"\n')
        self.write("scenarios/parts/second.mod", "")
        self.assertOtherScenarios([])

    def test_a_computed_name_is_read_as_a_pattern(self):
        self.write("scenarios/c.mod", '@#define R = "peg"\n@#include "rule_" + R + ".mod"\n')
        for name in ("rule_peg", "rule_taylor", "ruler"):
            self.write(f"scenarios/{name}.mod", "")
        self.assertOtherScenarios(["ruler.mod"])

    def test_a_name_with_no_literal_part_hides_nothing(self):
        self.write("scenarios/c.mod", '@#ifdef R\n@#include R + ".mod"\n@#endif\n')
        self.assertOtherScenarios([])

    def test_a_named_file_is_always_a_scenario(self):
        self.write("scenarios/d.mod", '@#include "c.mod"\n')
        self.assertOtherScenarios(["d.mod"], "scenarios/c.mod")
        self.call("clean")
        self.assertOtherScenarios(["d.mod"], "--scenario", "c.mod")

    def test_hidden_folders_droppings_and_binary_files_are_passed_over(self):
        for name in (".git/x.mod", "#a.mod#", "a.mod~", ".a.mod.swp", "._a.mod", "go.mod"):
            self.write(f"scenarios/{name}", "@#if\n")
        (self.root / "scenarios/.#a.mod").symlink_to("me@host.1234")
        (self.root / "scenarios/fortran.mod").write_bytes(b"\x1f\x8b\x08\0\0\0\0\0")
        self.assertOtherScenarios([])

    def test_output_folders_are_passed_over(self):
        self.call("build", "-o", "elsewhere")
        self.call("build")
        self.assertEqual(self.call("build", "-o", "elsewhere").counts("scenarios", "expanded"), (3, 0))

    def test_a_stray_fragment_gets_a_hint_and_can_be_excluded(self):
        self.write("scenarios/stray.mod", "@{WORD}\n")
        self.assertIn("--exclude", str(self.build(status=1).of("diagnostic")))
        self.assertOtherScenarios([], "--exclude", "stray.mod")

    def test_files_that_only_include_each_other_are_reported(self):
        self.write("scenarios/hen.mod", '@#include "egg.mod"\n')
        self.write("scenarios/egg.mod", '@#include "hen.mod"\n')
        report = str(self.build(status=None).of("diagnostic"))
        self.assertIn("hen.mod", report)
        self.assertIn("egg.mod", report)
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])

    def test_a_flags_file_makes_the_whole_root_count(self):
        self.write("scenarios/part.mod", "")
        self.write("other/user.mod", '@#include "../scenarios/part.mod"\n')
        self.assertOtherScenarios(["part.mod"])
        self.write("modmacro.flags", "")
        self.assertOtherScenarios([])

    def test_files_that_appear_move_and_vanish_are_noticed(self):
        self.build()
        with self.watcher_expands(1):
            new = self.write("scenarios/new.mod", "new\n")
        self.assertOutputs(new="new\n")
        with self.watcher_expands(1):
            moved = new.rename(new.with_name("moved.mod"))
        self.assertOutputs(new=None, moved="new\n")
        with self.watcher_expands(0):
            moved.unlink()
        self.assertOutputs(moved=None)

    def test_a_scenario_becomes_a_fragment_and_a_scenario_again(self):
        self.build()
        with self.watcher_expands(1):
            self.write("scenarios/a.mod", '@#include "c.mod"\n')
        self.assertOutputs(a="c\n", c=None)
        with self.watcher_expands(2):
            self.write("scenarios/a.mod", "a\n")
        self.assertOutputs(a="a\n", c="c\n")

    def test_a_path_that_does_not_exist_is_a_wrong_call(self):
        self.assertIn("nowhere", self.call("build", "nowhere", status=2).text)


class Root(DaemonTest):
    def test_it_is_the_nearest_folder_with_a_flags_file(self):
        self.write("modmacro.flags", "")
        self.call("build", cwd=self.root / "scenarios")
        self.assertOutputs(c="c\n")
        self.write("scenarios/inner/modmacro.flags", "")
        self.write("scenarios/inner/d.mod", "d\n")
        self.call("build", "scenarios/inner")
        self.assertEqual((self.root / "scenarios/inner/build/d.mod").read_text(), "d\n")

    def test_it_is_the_nearest_folder_with_a_build_folder_of_modmacro(self):
        self.build()
        self.assertEqual(self.call("build", cwd=self.root / "scenarios").counts("expanded"), (0,))
        self.assertFalse((self.root / "scenarios/build").exists())

    def test_another_tools_build_folder_marks_nothing(self):
        self.write("build/Makefile", "")
        self.call("build", cwd=self.root / "scenarios")
        self.assertEqual((self.root / "scenarios/build/c.mod").read_text(), "c\n")

    def test_it_is_the_folder_of_a_path_outside_the_working_directory(self):
        self.call("build", self.root / "scenarios/c.mod", cwd=self.outside)
        self.assertEqual((self.root / "scenarios/build/c.mod").read_text(), "c\n")

    def test_two_ways_to_one_root_are_one_project(self):
        self.build()
        (self.outside / "link").symlink_to(self.root)
        self.assertEqual(self.call("build", "link/scenarios", cwd=self.outside).counts("expanded"), (0,))
        self.assertEqual(len(self.call("status").of("project")), 1)

    def test_a_flags_file_cannot_name_an_output_folder_outside_it(self):
        (self.root / "link").symlink_to(self.outside)
        for folder in (self.outside, "../outside", "link", "link/deeper"):
            with self.subTest(folder):
                self.write("modmacro.flags", f"-o {folder}\n")
                self.assertIn("modmacro.flags", self.build(status=2).text)
                self.assertEqual(list(self.outside.iterdir()), [])


class KeptFlags(DaemonTest):
    def setUp(self):
        super().setUp()
        self.write("scenarios/a.mod", READS_X)
        self.write("scenarios/b.mod", READS_X)

    def save_both(self, expansions):
        with self.watcher_expands(expansions):
            self.write("scenarios/a.mod", READS_X + "saved\n")
            self.write("scenarios/b.mod", READS_X + "saved\n")

    def test_a_save_and_a_new_scenario_use_them(self):
        self.build("-DX=1")
        self.save_both(2)
        with self.watcher_expands(1):
            self.write("scenarios/new.mod", READS_X)
        self.assertOutputs(a="1\nsaved\n", new="1\n")

    def test_they_are_kept_for_each_scenario(self):
        self.build("-DX=1")
        self.call("build", "scenarios/b.mod", "-DX=2")
        self.save_both(2)
        self.assertOutputs(a="1\nsaved\n", b="2\nsaved\n")
        self.assertBuilds("b", "-DX=1")

    def test_build_replaces_them_with_a_note(self):
        self.build("-DX=1")
        self.assertEqual(self.build("-DX=1").messages("note"), "")
        self.assertIn("-DX=1", self.build().messages("note"))
        self.assertOutputs(a="unbound\n")

    def test_no_other_command_replaces_them(self):
        self.build("-DX=1")
        self.build("-n", "-DX=2")
        self.call("check", "-DX=3", status=None)
        self.call("wait")
        self.save_both(2)
        self.assertOutputs(a="1\nsaved\n")

    def test_flags_that_are_refused_do_not_replace_them(self):
        self.build("-DX=1")
        self.build("-DX=(1 +", status=2)
        self.save_both(2)
        self.assertOutputs(a="1\nsaved\n")

    def test_the_command_line_wins_over_the_flags_file(self):
        self.write("modmacro.flags", "# defaults\n-DX=1\n")
        self.build("-DX=2")
        self.assertOutputs(a="2\n")
        with self.watcher_expands(0):
            self.write("modmacro.flags", "-DX=3\n")
        self.build("-UX")
        self.assertOutputs(a="unbound\n")

    def test_each_output_folder_has_its_own_and_stays_fresh(self):
        self.build()
        self.build("-o", "build-x", "-DX=1")
        self.build("-o", self.outside / "far", "-DX=2")
        self.save_both(6)
        self.assertOutputs(a="unbound\nsaved\n")
        self.assertEqual((self.root / "build-x/scenarios/a.mod").read_text(), "1\nsaved\n")
        self.assertEqual((self.outside / "far/scenarios/a.mod").read_text(), "2\nsaved\n")
        self.call("forget", "-o", "build-x")
        with self.watcher_expands(2):
            self.write("scenarios/a.mod", "last\n")
        self.assertEqual((self.root / "build-x/scenarios/a.mod").read_text(), "1\nsaved\n")


class Watching(DaemonTest):
    def assertNotWatched(self):
        with self.watcher_expands(0):
            self.shared.write_text(self.word("two"))
        self.assertEqual(self.call("status").of("watched"), [])

    def test_no_watch_builds_once(self):
        self.build("--no-watch")
        self.assertNotWatched()

    def test_forget_keeps_the_outputs_and_lasts_over_a_restart(self):
        self.build()
        self.call("forget")
        self.restart_daemon()
        self.assertNotWatched()
        self.assertOutputs(a="a one\n")

    def test_only_the_paths_that_were_built_are_watched(self):
        self.call("build", "scenarios/a.mod")
        with self.watcher_expands(1):
            self.shared.write_text(self.word("two"))
        self.assertOutputs(a="a two\n", b=None)

    def test_a_build_of_one_path_leaves_the_others_outputs(self):
        self.build()
        self.call("build", "scenarios/a.mod")
        self.assertOutputs(b="b one\n", c="c\n")

    def test_it_resumes_by_itself_after_a_restart(self):
        self.write("scenarios/c.mod", "@{X}\n")
        self.build("-DX=1")
        for end in (self.stop_daemon, self.kill_daemon):
            end()
            self.write("scenarios/c.mod", f"@{{X}} {end.__name__}\n")
            self.start_daemon()
            until(lambda: self.output("c") == f"1 {end.__name__}\n")
            replace(self.root / "scenarios/c.mod", "@{X} saved\n")
            until(lambda: self.output("c") == "1 saved\n")

    def test_a_project_whose_folder_is_gone_is_dropped(self):
        self.build()
        self.stop_daemon()
        shutil.rmtree(self.root)
        self.start_daemon()
        until(lambda: not self.watch_lists())
        self.assertEqual(self.call("status", cwd=self.outside).of("project"), [])
        self.assertFalse(self.root.exists())

    def test_a_damaged_watch_list_stops_no_build(self):
        self.build()
        self.stop_daemon()
        self.watch_lists()[0].write_text('{"version": 1, "root"')
        self.start_daemon()
        self.build()
        with self.watcher_expands(2):
            self.shared.write_text(self.word("two"))
