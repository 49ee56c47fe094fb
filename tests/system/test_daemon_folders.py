"""Output folders that are moved, linked, nested or read back, and builds of only part of a project."""

import shutil

from harness import SystemTest

POINT = '@#scenario "nk.mod" with R = {}\n'


class OutputFolders(SystemTest):
    def setUp(self):
        super().setUp()
        self.write_all({"s/a.mod": "a\n", "s/b.mod": "b\n"})
        self.elsewhere = self.scratch / "disk" / "outputs"
        self.elsewhere.parent.mkdir()

    def test_one_that_becomes_a_link_is_built_where_that_leads(self):
        self.build("s")
        shutil.rmtree(self.root / "build")
        self.elsewhere.mkdir()
        (self.root / "build").symlink_to(self.elsewhere)
        self.assertEqual(self.build("s").summary["written"], 2)
        self.assertEqual(self.read(self.elsewhere / "s/a.mod"), "a\n")

    def test_one_that_is_moved_and_linked_is_still_ours(self):
        self.build("s")
        (self.root / "build").rename(self.elsewhere)
        (self.root / "build").symlink_to(self.elsewhere)
        self.write("s/a.mod", "new\n")
        self.assertEqual(self.build("s").messages, "")
        self.assertEqual(self.read("build/s/a.mod"), "new\n")

    def test_outputs_behind_a_link_that_is_set_aside_are_written_again(self):
        self.build("--no-watch")
        (self.root / "build/s").rename(self.elsewhere)
        (self.root / "build/s").symlink_to(self.elsewhere)
        self.write("s/a.mod", "new\n")
        self.build("--no-watch")
        self.assertEqual((self.read("build/s/a.mod"), self.read("build/s/b.mod")), ("new\n", "b\n"))
        self.assertEqual(self.read(self.elsewhere / "a.mod"), "a\n")

    def test_a_folder_of_sources_is_refused(self):
        self.write("a.mod", "top\n")
        self.assertIn("holds the sources", self.build("-o", "s", status=2).messages)
        self.assertEqual(sorted(path.name for path in (self.root / "s").iterdir()), ["a.mod", "b.mod"])

    def test_one_does_not_write_into_another(self):
        self.write("a.mod", "top\n")
        self.build("s/b.mod")
        self.build("a.mod", "-o", "build/s")
        self.assertIn("another output folder", self.build("s", status=3).messages)
        self.assertEqual(self.read("build/s/a.mod"), "top\n")

    def test_one_that_was_refused_is_not_remembered(self):
        self.write("file", "")
        self.build()
        self.build("-o", "file", status=2)
        self.modmacro("clean")

    def test_wait_reports_a_failure_that_is_not_watched_until_it_is_edited(self):
        self.write("s/a.mod", "@{nothing}\n")
        self.build("--no-watch", status=1)
        self.assertIn("unknown name", self.json("wait", status=1).messages)
        self.write("s/a.mod", "mended\n")
        self.assertIn("nothing in this project is watched", self.json("wait").messages)


class Companions(SystemTest):
    def test_a_result_that_was_copied_back_is_never_removed(self):
        self.write("a.mod", "a\n")
        self.build()
        self.write_all({"build/a_mode.mat": "days", "a_mode.mat": "days"})
        self.build()
        (self.root / "a_mode.mat").unlink()
        self.build()
        self.assertEqual(self.read("build/a_mode.mat"), "days")

    def test_a_script_may_read_from_the_output_folder(self):
        self.write_all({"nk.mod": "@{R}\n", "plots.m": "readtable('build/g.sweep/index.csv');\n"})
        for value in 1, 1, 2:
            self.write("g.sweep", POINT.format(value))
            self.build()
        self.assertIn("R_2", self.read("build/g.sweep/index.csv"))
        self.assertFalse((self.root / "build/g.sweep/R_2/build").exists())

    def test_they_are_copied_under_each_name_and_beside_any_model(self):
        self.write_all({"a.mod": "addpath(genpath('lib'));\naddpath('other');\n", "lib/m.mod": "",
                        "lib/m/f.m": "f", "lib/g.m": "g"})
        (self.root / "other").symlink_to("lib")
        (self.root / "lib/m/round").symlink_to("..")
        self.build("a.mod")
        self.assertEqual((self.read("build/lib/m/f.m"), self.read("build/other/g.m")), ("f", "g"))

    def test_a_failing_scenario_keeps_them_without_the_cache(self):
        self.write_all({"a.mod": "addpath('lib');\n", "lib/f.m": "f"})
        self.build("--no-daemon")
        shutil.rmtree(self.cache)
        self.write("a.mod", '@#error "broken"\n')
        self.build("--no-daemon", status=1)
        self.assertEqual(self.read("build/lib/f.m"), "f")

    def test_a_build_of_other_paths_does_not_swallow_their_save(self):
        self.write_all({"a/a.mod": "a\n", "b/b.mod": "b\n", "b/d.csv": "1\n"})
        self.build()
        with (self.root / "b/d.csv").open("w", buffering=1) as still_open:
            still_open.write("2\n")
            self.build("a")
            self.modmacro("wait", "--quick")
            self.assertEqual(self.read("build/b/d.csv"), "2\n")

    def test_one_that_cannot_be_copied_fails_under_werror(self):
        self.write_all({"a.mod": "load('../far.mat');\n", "../far.mat": "data"})
        self.assertIn("outside the output folder", self.build("-Werror", status=1).messages)

    def test_a_watch_that_is_logged_beside_the_models_does_not_feed_itself(self):
        self.write("a.mod", "a\n")
        watch = self.piped("watch")
        watch.expect("1 written")
        self.write("log.txt", "1 written\n")
        self.modmacro("wait", "--quick")
        self.write("a.mod", "b\n")
        self.assertNotIn("0 expanded", watch.expect("1 expanded"))


class Sweeps(SystemTest):
    def test_a_name_that_no_point_reads_is_still_an_error_after_a_build_of_other_paths(self):
        self.write_all({"nk.mod": "x\n", "o.mod": "o\n", "g.sweep": POINT.format(1)})
        self.build("--no-watch", status=1)
        self.modmacro("stop")
        self.build("o.mod", "--no-watch")
        self.assertIn("no point reads 'R'", self.build("--no-watch", status=1).messages)

    def test_a_folder_may_take_the_name_of_a_sweep(self):
        self.write_all({"nk.mod": "x\n", "g.sweep": '@#scenario "nk.mod" as "p.mod"\n'})
        self.build("--no-watch")
        (self.root / "g.sweep").unlink()
        self.write("g.sweep/p.mod", "z\n")
        self.build("--no-watch")
        self.assertEqual(self.read("build/g.sweep/p.mod"), "z\n")

    def test_cleaning_a_point_takes_its_companions(self):
        self.write_all({"nk.mod": "@{R}\n", "d.csv": "1\n", "g.sweep": POINT.format(1) + POINT.format(2)})
        self.build()
        self.modmacro("clean", "g.sweep/R_1")
        self.assertFalse((self.root / "build/g.sweep/R_1").exists())
        self.assertEqual(self.read("build/g.sweep/R_2/d.csv"), "1\n")

    def test_the_flags_file_affects_every_scenario(self):
        self.write_all({"nk.mod": "@{R}\n", "modmacro.flags": "", "g.sweep": POINT.format(1)})
        self.build()
        self.assertEqual(self.modmacro("affected", "modmacro.flags").stdout, "g.sweep/R_1\n")
