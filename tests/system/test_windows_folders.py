"""Projects in a folder that ignores letter case, with exFAT as the stand-in for a Windows drive."""

import os
from contextlib import suppress

from mounts import MountTest
from rig import until

COPY = ("--", "sh", "-c", "cat {file} > {name}.out")
CLASH = "ignores letter case"


class WindowsTest(MountTest):
    def setUp(self):
        super().setUp()
        self.local = self.root
        self.root = self.mount_exfat("drive")

    def scenarios(self, *arguments):
        return self.modmacro("list", "-q", *arguments).stdout.split()

    def outputs(self, folder="build"):
        return sorted(name for name in os.listdir(self.root / folder) if not name.startswith("."))

    def await_text(self, name, text):
        """exFAT's driver hides a file for a moment while another is renamed over it."""
        def has_text():
            with suppress(FileNotFoundError):
                return self.read(name) == text
        until(has_text)


class LetterCase(WindowsTest):
    def sweep(self, *names):
        lines = (f'@#scenario "m.mod" as "{name}" with X = {ord(name)}\n' for name in names)
        self.write("g.sweep", "".join(lines))

    def test_points_do_not_share_a_folder(self):
        self.write_all({"m.mod": "@{X}\n", "data.csv": "1\n"})
        self.sweep("a")
        self.build()
        self.sweep("A", "a")
        for command in (["build"], ["build", "--no-daemon"], ["run", *COPY]):
            error = self.modmacro(*command, status=3).stderr
            self.assertIn(CLASH, error)
            self.assertIn("g.sweep/a came first", error)
            self.assertEqual(self.read("build/g.sweep/a/m.mod"), "97\n")
        self.sweep("A")
        self.build()
        self.assertEqual(self.read("build/g.sweep/A/m.mod"), "65\n")
        self.assertEqual(self.read("build/g.sweep/A/data.csv"), "1\n")

    def test_nor_do_points_that_are_named_by_their_values(self):
        self.write_all({"m.mod": "@{X}\n", "n.mod": "@{X}\n",
                        "g.sweep": '@#scenario "m.mod" with X = "a"\n@#scenario "n.mod" with X = "A"\n'})
        self.assertIn(CLASH, self.build(status=3).messages)

    def test_sources_that_differ_only_in_case_are_not_built_into_it(self):
        projects = [("a.mod", "A.mod"), ("s/a.mod", "S/b.mod"), ("a.mod", "d.csv", "D.csv")]
        for number, names in enumerate(projects):
            project = self.local / str(number)
            self.write_all({project / name: f"{name}\n" for name in names})
            self.build(cwd=project)
            self.assertIn(CLASH, self.build("-o", self.root / str(number), cwd=project, status=3).messages)

    def test_models_whose_results_would_have_one_name(self):
        for folder in (self.root, self.local):
            self.write_all({folder / "a.mod": "a\n", folder / "A.dyn": "b\n"})
        self.assertIn("would have the same name", self.modmacro("run", *COPY, status=1).stderr)
        self.modmacro("run", *COPY, cwd=self.local)

    def rename(self, old, new):
        (self.root / old).rename(self.root / new)

    def test_a_rename_to_another_case_leaves_one_scenario(self):
        self.write_all({"Base.mod": "b\n", "Data.csv": "1\n"})
        for arguments in ([], ["--no-watch"], ["--no-daemon"]):
            for model, data in (("base.mod", "data.csv"), ("Base.mod", "Data.csv")):
                self.build(*arguments)
                self.rename(model.swapcase(), model)
                self.rename(data.swapcase(), data)
                result = self.build(*arguments)
                self.assertEqual((result.summary["scenarios"], result.messages), (1, ""))
                self.assertEqual(self.outputs(), [model, data])

    def test_so_it_does_on_a_save_and_for_a_folder(self):
        self.write_all({"Models/Base.mod": "b\n", "Models/d.csv": "1\n"})
        self.build()
        self.rename("Models/Base.mod", "Models/base.mod")
        until(lambda: self.outputs("build/Models") == ["base.mod", "d.csv"])
        self.rename("Models", "models")
        self.assertEqual(self.build().messages, "")
        self.assertEqual(self.scenarios(), ["models/base"])
        self.assertEqual(self.outputs("build/models"), ["base.mod", "d.csv"])

    def test_a_file_that_is_named_in_any_case_is_one_scenario(self):
        self.write("Base.mod", "b\n")
        self.build("BASE.mod")
        self.assertEqual(self.outputs(), ["Base.mod"])
        self.rename("Base.mod", "base.mod")
        self.build("base.mod")
        self.assertEqual((self.scenarios(), self.outputs()), (["base"], ["base.mod"]))

    def test_an_include_in_another_case(self):
        self.write_all({"a.mod": '@#include "PARTS/Core.mod"\n', "parts/core.mod": "old\n"})
        self.build()
        self.assertEqual(self.scenarios(), ["a"])
        self.write("parts/core.mod", "newer\n")
        self.await_text("build/a.mod", "newer\n")
        self.assertEqual(self.scenarios(), ["a"])

    def test_an_edit_that_keeps_the_size_is_seen_under_another_spelling(self):
        self.write_all({"a.mod": '@#include "beta.inc"\n', "Beta.inc": "0.99\n"})
        for text, flags in (("0.98\n", ["--no-daemon"]), ("0.97\n", [])):
            self.build(*flags)
            self.write("Beta.inc", text)
            self.build(*flags)
            self.assertEqual(self.read("build/a.mod"), text)
        self.write("Beta.inc", "0.96\n")
        self.await_text("build/a.mod", "0.96\n")
        self.write("Beta.inc", "0.95\n")
        self.assertEqual(self.modmacro("expand", "a.mod").stdout, "0.95\n")

    def test_code_that_names_a_model_in_another_case(self):
        self.write_all({"a.mod": "@{1}\n", "b.mod": "@{2}\n", "c.mod": "@{3}\n",
                        "g.sweep": '@#scenario "C.mod" as "p"\n',
                        "all.m": "dynare('A.mod'); dynare('B.mod'); type('c.mod');\n"})
        self.assertEqual(self.build().messages, "")
        self.assertEqual([self.read(f"build/{name}.mod") for name in ("a", "b", "g.sweep/p/C")],
                         ["1\n", "2\n", "3\n"])


class Runs(WindowsTest):
    def solved(self, *arguments):
        events = self.json("run", *arguments).events("run")
        return [event["name"] for event in events if event["status"] == "running"]

    def test_edits_within_one_tick_are_seen_and_old_results_come_back(self):
        command = ("--", "sh", "-c", "mkdir -p {name}; cat {file} d.csv > {name}/out")
        self.write_all({"a.mod": "a\n", "d.csv": "0\n"})
        for text, is_new in (("1\n", True), ("1\n", False), ("2\n", True), ("3\n", True), ("1\n", False)):
            self.write("d.csv", text)
            self.assertEqual(self.solved(*command), ["a"] * is_new)
            self.assertEqual(self.read("build/a/out"), f"a\n{text}")

    def test_data_that_is_read_under_another_spelling(self):
        command = ("--", "sh", "-c", "cat data.csv ../far/data.csv > {name}.out")
        self.write_all({"a.mod": "a\n", "Data.csv": "1\n", "far/Data.csv": "1\n"})
        self.solved(*command)
        for path, text, expected in (("far/Data.csv", "2\n", "1\n2\n"), ("Data.csv", "3\n", "3\n2\n")):
            self.write(path, text)
            self.assertEqual(self.solved(*command), ["a"])
            self.assertEqual(self.read("build/a.out"), expected)

    def test_a_companion_that_the_model_names_in_another_case_is_copied_once(self):
        model = "load('data.csv'); load('sub/x.csv'); load('SUB/X.csv');\n"
        command = ("--", "sh", "-c", "cat data.csv sub/x.csv > {name}.out")
        self.write_all({"m.mod": model, "Data.csv": "1\n", "Sub/x.csv": "x\n",
                        "g.sweep": '@#scenario "m.mod" as "p"\n'})
        for text in ("1\n", "2\n"):
            self.write("Data.csv", text)
            self.assertEqual(self.solved(*command), ["g.sweep/p"])
            self.assertEqual(self.read("build/g.sweep/p/m.out"), f"{text}x\n")
            self.assertEqual((self.build().messages, self.solved(*command)), ("", []))
        self.assertIn("Data.csv", self.outputs("build/g.sweep/p"))

    def test_a_pipeline_in_a_sweep(self):
        self.write_all({"m.mod": "@{X}\n", "n.mod": "n\n", "g.sweep":
                        '@#scenario "m.mod" as "first" with X = "a:b?"\n'
                        '@#scenario "n.mod" as "then" after "first"\n'})
        command = ("--", "sh", "-c", "cat {file} $(test {name} = n && echo m.out) > {name}.out")
        self.assertEqual(self.solved(*command), ["g.sweep/first", "g.sweep/then"])
        self.assertEqual(self.read("build/g.sweep/then/n.out"), "n\na:b?\n")
        self.assertEqual(self.solved(*command), [])
        self.modmacro("prune")
        self.modmacro("clean")

    def test_a_point_or_sweep_that_is_renamed_to_another_case_keeps_its_results(self):
        line = '@#scenario "m.mod" as "{}"\n'
        self.write_all({"m.mod": "m\n", "G.sweep": line.format("A") + line.format("b")})
        self.solved(*COPY)
        (self.root / "G.sweep").rename(self.root / "g.sweep")
        self.write("g.sweep", line.format("a") + line.format("b"))
        self.build()
        self.write("z.mod", "cat *.sweep/*/m.out > all\n")
        self.solved("z.mod", "--", "sh", "{file}")
        self.assertEqual(self.read("build/all"), "m\nm\n")
        self.assertEqual(self.json("prune").events("prune_summary")[0]["points"], 0)
        self.assertEqual(self.read("build/g.sweep/a/m.out"), "m\n")

    def test_a_result_that_is_read_in_another_case_is_followed(self):
        self.write("a.mod", "cat SUB/k.OUT > all; true\n")
        for number, folder in ((1, "Sub"), (22, "Sub"), (333, "sub"), (4444, "sub")):
            if number == 333:
                (self.root / "Sub").rename(self.root / "sub")
            self.write(f"{folder}/k.mod", f"echo {number} > k.out\n")
            self.solved("--", "sh", "{file}")
            self.assertEqual(self.read("build/all"), f"{number}\n")
        self.assertEqual(self.solved("--", "sh", "{file}"), [])

    def test_a_name_that_it_forbids_is_an_error(self):
        self.write(self.local / "what?.mod", "a\n")
        result = self.build("-o", self.root / "out", cwd=self.local, status=3)
        self.assertIn("cannot write it", result.messages)
