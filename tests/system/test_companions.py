"""The files that come with an output, so that it runs where it lies."""

from harness import SystemTest


class Companions(SystemTest):
    def copies(self, folder="build"):
        """All below a folder but the outputs and modmacro's own files."""
        paths = (path.relative_to(self.root / folder) for path in (self.root / folder).rglob("*")
                 if path.is_file() and path.suffix != ".mod")
        return {str(path) for path in paths if not any(part[0] == "." for part in path.parts)}

    def expect(self, wanted, unwanted, *flags):
        self.write_all({name: f"% {name}\n" for name in [*wanted, *unwanted]
                        if not (self.root / name).exists()})
        result = self.build(*flags)
        self.assertEqual(self.copies(), set(wanted))
        for name in wanted:
            self.assertEqual(self.read(f"build/{name}"), self.read(name))
        return result

    def test_from_the_entrys_folder(self):
        self.write("s/nk.mod", "var y;\n")
        data = [f"s/data.{x}" for x in "mat csv xls xlsx txt dat".split()]
        self.expect(
            ["s/nk_steadystate.m", "s/fast.mexa64", "s/fast.mex", "s/private/inner.m", "s/+pkg/f.m",
             "s/+pkg/+sub/g.m", "s/nk/hooks/postprocessing.m", "s/UPPER.CSV", *data],
            ["s/paper.pdf", "s/nk.log", "s/+nk/driver.m", "s/nk/Output/nk_results.mat", "s/sub/other.m",
             "top.m"])

    def test_dynares_package_of_a_neighbour_is_left_out(self):
        self.write_all({"a.mod": "x\n", "b.mod": "x\n"})
        self.expect([], ["+a/driver.m", "+b/driver.m"])

    def test_named_folders_and_files(self):
        self.write("s/nk.mod", "addpath('../lib');\naddpath(genpath('tools'));\n"
                   "estimation(datafile='../data/us');\n// load ../data/commented.mat\n"
                   "@#if false\nload ../data/untaken.mat\n@#endif\n"
                   "@#define C = \"de\"\nload('../data/@{C}.mat');\nload('../data/absent.mat');\n")
        self.write("s/nk_steadystate.m", "w = fileread('../data/weights.json');\n")
        self.write("lib/f.m", "addpath ../lib2\n")
        self.expect(
            ["s/nk_steadystate.m", "lib/f.m", "lib2/g.m", "s/tools/deep/h.m", "data/us.csv", "data/de.mat",
             "data/weights.json"],
            ["data/commented.mat", "data/untaken.mat", "data/other.csv"])

    def test_the_flag_adds_more(self):
        self.write("nk.mod", "x\n")
        self.expect(["a.json", "tables/b.h5"], ["c.yaml"], "--companion=*.json", "--companion=tables/*")

    def test_one_outside_the_output_folder_is_a_warning(self):
        self.write("nk.mod", "load('../outside.mat');\n")
        self.write("../outside.mat", "data")
        (warning,) = self.expect([], []).events("diagnostic")
        self.assertEqual(warning["severity"], "warning")
        self.assertEqual(warning["file"], str(self.scratch / "outside.mat"))
        self.assertFalse((self.root / "outside.mat").exists())

    def test_copies_are_not_links(self):
        self.write_all({"nk.mod": "x\n", "plain.csv": "1\n", "store/real": "2\n"})
        (self.root / "linked.csv").symlink_to("store/real")
        self.build()
        self.assertEqual(self.read("build/linked.csv"), "2\n")
        self.write_all({"build/plain.csv": "by a run", "build/linked.csv": "by a run"})
        self.assertEqual((self.read("plain.csv"), self.read("store/real")), ("1\n", "2\n"))

    def test_a_copy_that_a_run_changed_stays_until_its_source_changes(self):
        self.write_all({"nk.mod": "x\n", "d.mat": "source"})
        self.build()
        self.write_all({"build/d.mat": "by a run", "nk.mod": "y\n"})
        self.build()
        self.modmacro("stop")
        self.build("--rehash")
        self.assertEqual(self.read("build/d.mat"), "by a run")
        self.write("d.mat", "new source")
        self.build()
        self.assertEqual(self.read("build/d.mat"), "new source")
        self.assertEqual(self.read("build/d.mat.edited"), "by a run")

    def test_saves_are_followed_without_expanding(self):
        self.write_all({"nk.mod": "load ./data/late\n", "old.m": "1", "kept.m": "1"})
        self.build()
        expansions = self.daemon()["expansions"]
        (self.root / "old.m").unlink()
        self.write_all({"kept.m": "2", "new.csv": "3", "private/p.m": "4", "data/late.mat": "5"})
        self.modmacro("wait")
        self.assertEqual(self.copies(), {"kept.m", "new.csv", "private/p.m", "data/late.mat"})
        self.assertEqual(self.read("build/kept.m"), "2")
        self.assertEqual(self.daemon()["expansions"], expansions)

    def test_changes_while_no_daemon_ran(self):
        self.write_all({"nk.mod": "addpath lib\n", "lib/old.m": "1", "lib/kept.m": "1", "lost.m": "1"})
        self.build("--no-daemon")
        (self.root / "lib/old.m").unlink()
        (self.root / "build/lost.m").unlink()
        self.write_all({"lib/kept.m": "2", "lib/new.m": "3"})
        self.build("--no-daemon")
        self.assertEqual(self.copies(), {"lib/kept.m", "lib/new.m", "lost.m"})
        self.assertEqual(self.read("build/lib/kept.m"), "2")

    def test_a_shared_copy_stays_while_any_scenario_needs_it(self):
        self.write_all({"a/m.mod": "addpath ../lib\n", "b/m.mod": "addpath ../lib\n", "lib/f.m": "1"})
        self.build()
        self.write("a/m.mod", "x\n")
        self.build("a")
        self.assertEqual(self.copies(), {"lib/f.m"})
        (self.root / "b/m.mod").unlink()
        self.build()
        self.assertEqual(self.copies(), set())

    def test_clean_removes_only_unchanged_copies(self):
        self.write_all({"nk.mod": "x\n", "f.m": "1", "d.mat": "1"})
        self.build()
        self.write_all({"build/d.mat": "by a run", "build/result.mat": "result"})
        self.modmacro("clean")
        self.assertEqual({self.read(f"build/{name}") for name in self.copies()}, {"by a run", "result"})

    def test_the_output_folder_is_never_copied_into_itself(self):
        self.write_all({"nk.mod": "addpath(genpath('.'));\n", "lib/f.m": "1"})
        (self.root / "lib/loop").symlink_to(".")
        self.build()
        self.build()
        self.assertFalse((self.root / "build/build").exists())
        self.assertEqual(self.read("build/lib/f.m"), "1")
