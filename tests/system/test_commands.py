"""The commands that build and that answer questions about a project, as a user sees them."""

import os
import re
import shutil
import unittest

from harness import SystemTest

PROJECT = {
    "model/core.mod": '@#ifndef RHO\n@#define RHO = 0.9\n@#endif\n@#for c in ["de", "fr"]\n'
                      '@#include "eq.inc"\n@#endfor\n',
    "model/eq.inc": "  y_@{c} = @{RHO} * y_@{c}(-1);\n",
    "model/zlb.inc": "bound\n",
    "scenarios/base.mod": '@#include "../model/core.mod"\n',
    "scenarios/calm.mod": '@#define RHO = 0.5\n@#include "../model/core.mod"\n',
    "scenarios/zlb.mod": '@#includepath "../model"\n@#include "core.mod"\n@#include "zlb.inc"\n',
}


class ProjectTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.write_all(PROJECT)

    def output_of(self, *call, **options):
        """Standard output, less the time that a build took."""
        return re.sub(r" \([\d.]+ m?s\)$", "", self.modmacro(*call, **options).stdout, flags=re.M)


class BuildTest(ProjectTest):
    def test_closing_line(self):
        self.assertEqual(self.output_of("build"), "3 scenarios: 3 written, in build/\n")
        self.assertEqual(self.output_of("build", "--no-watch", "--rehash", "-j1"),
                         "3 scenarios: 3 up to date, in build/\n")
        self.write_all({"model/zlb.inc": "@{oops}\n", "scenarios/base.mod": "new\n"})
        self.assertEqual(self.output_of("build", status=1),
                         "3 scenarios: 1 written, 1 up to date, 1 failed, in build/\n")
        self.assertEqual(self.output_of("build", "-q", "scenarios/base.mod"), "")

    def test_json_paths_start_from_the_working_directory(self):
        result = self.build("scenarios/base.mod")
        self.assertEqual([(e["name"], e["output"], e["status"]) for e in result.events("scenario")],
                         [("scenarios/base", "build/scenarios/base.mod", "written")])
        self.assertEqual(result.events()[-1]["event"], "summary")

    def test_dry_run_and_verbose_give_causes(self):
        self.build("--no-watch")
        self.write("model/zlb.inc", "other\n")
        self.assertEqual(self.output_of("build", "-n"),
                         "stale     build/scenarios/zlb.mod  (model/zlb.inc changed)\n"
                         "3 scenarios: 1 to expand, 2 up to date, in build/\n")
        self.assertIn("bound", self.read("build/scenarios/zlb.mod"))
        self.assertIn("written   build/scenarios/zlb.mod  (model/zlb.inc changed)\n",
                      self.output_of("build", "-v"))

    def test_a_shared_error_is_shown_once(self):
        self.write("model/eq.inc", "@{oops}\n")
        errors = self.modmacro("build", status=1).stderr
        self.assertEqual(errors.count("error:"), 1)
        self.assertIn("in 3 scenarios: scenarios/base and 2 others", errors)

    def test_paths_of_several_projects_have_one_summary(self):
        self.write("../other/b.mod", "b\n")
        result = self.build("scenarios/base.mod", "../other", "scenarios/calm")
        self.assertEqual([event["scenarios"] for event in result.events("summary")], [3])
        self.assertEqual(self.read("../other/build/b.mod"), "b\n")

    def test_the_root_is_found_from_below(self):
        self.build()
        self.assertEqual(self.output_of("build", "-C", "scenarios"),
                         "3 scenarios: 3 up to date, in ../build/\n")

    def test_exclude_scenario_and_companion(self):
        self.write("scenarios/notes.json", "{}")
        result = self.build("--exclude", "z*", "--exclude=scenarios/calm.mod", "--scenario", "core.mod",
                            "--companion", "*.json")
        self.assertEqual(result.expanded, {"scenarios/base", "model/core"})
        self.assertEqual(self.read("build/scenarios/notes.json"), "{}")

    def test_check_writes_nothing(self):
        self.write("m.mod", "var y;\nmodel;\ny = 0.5 * y(-1);\nend;\n")
        self.assertEqual(self.output_of("check", "m.mod"), "1 scenario: 1 without errors\n")
        self.write("m.mod", "var y;\nmodel;\ny = 0.5 * z(-1);\nend;\n")
        self.assertIn("m.mod:3:11: error:", self.modmacro("check", "m.mod", status=1).stderr)
        self.assertFalse((self.root / "build").exists())

    def test_status_wait_and_stop(self):
        self.assertEqual(self.json("status").events(), [{"event": "stopped"}])
        self.build("scenarios", "-DRHO=0.1")
        self.write("model/zlb.inc", "@{oops}\n")
        self.assertIn("model/zlb.inc:1:3: error", self.modmacro("wait", status=1).stderr)
        self.assertRegex(self.output_of("status"),
                         r"3 scenarios, 1 failing\n  watching scenarios, into build/ with -DRHO=0.1\n"
                         r"  failing  scenarios/zlb\nmodel/zlb.inc:1:3: error")
        self.write("model/zlb.inc", "mended\n")
        self.modmacro("wait", "--quick")
        self.assertIn("mended", self.read("build/scenarios/zlb.mod"))
        self.assertEqual(self.output_of("stop"), "The daemon has stopped.\n")
        self.assertEqual(self.json("stop").events(), [{"event": "stopped", "was_running": False}])

    def test_forget_and_clean(self):
        self.build()
        self.assertEqual(self.output_of("forget"), "1 path no longer watched\n")
        self.write("model/zlb.inc", "other\n")
        self.modmacro("wait")
        self.assertIn("bound", self.read("build/scenarios/zlb.mod"))
        self.write("build/scenarios/results.log", "precious")
        self.assertEqual(self.json("clean").events(), [{"event": "forgotten", "paths": 0, "removed": 3}])
        self.assertEqual(os.listdir(self.root / "build/scenarios"), ["results.log"])


class QueryTest(ProjectTest):
    def test_list(self):
        self.assertEqual(self.output_of("list"), "scenarios/base\nscenarios/calm\nscenarios/zlb\n\n"
                         "Not scenarios:\n  model/core.mod  included by scenarios/base.mod\n")
        self.assertEqual(self.output_of("list", "-q", "scenarios/zlb.mod"), "scenarios/zlb\n")
        self.assertEqual(self.json("list").events("skipped")[0]["file"], "model/core.mod")

    def test_deps(self):
        self.build("-DRHO=0.1")
        for name in ("scenarios/zlb", "scenarios/zlb.mod", "build/scenarios/zlb.mod"):
            shown = self.output_of("deps", name)
            self.assertTrue(shown.startswith("scenarios/zlb.mod\n├─ model/core.mod  (from line 2)\n"
                                             "│  └─ model/eq.inc  (from line 5)\n"
                                             "└─ model/zlb.inc  (from line 3)\n"), shown)
            self.assertIn("absent:\n  scenarios/core.mod\n", shown)
            self.assertEqual(shown.count("model/eq.inc"), 1)
            self.assertIn("  RHO = 0.1\n", shown)
        self.assertIn("model/eq.inc", [read["path"] for read in self.json("deps", name).events()[0]["reads"]])
        self.assertIn("has 3 scenarios", self.modmacro("deps", "scenarios", status=2).stderr)

    def test_affected(self):
        self.build()
        self.assertEqual(self.output_of("affected", "model/zlb.inc"), "scenarios/zlb\n")
        self.assertEqual(self.output_of("affected", "zlb.inc", cwd="scenarios"), "scenarios/zlb\n")
        self.assertEqual(self.output_of("affected", "-DRHO=1"), "scenarios/base\nscenarios/zlb\n")
        self.assertEqual(len(self.json("affected", "model/eq.inc").events("entry")), 3)
        self.assertIn("no scenario", self.modmacro("affected", "--input", "OTHER").stderr)

    def test_why(self):
        self.assertIn("has not been built", self.output_of("why", "scenarios/zlb"))
        self.build()
        self.write("model/zlb.inc", "other\n")
        self.modmacro("wait")
        self.assertRegex(self.output_of("why", "scenarios/zlb"), "because\n  model/zlb.inc changed\n")
        self.build("-DRHO=0.1")
        self.assertEqual(self.json("why", "scenarios/base").events()[0]["causes"],
                         [{"kind": "input", "subject": "RHO"}])

    def test_where(self):
        self.build("-o", "../elsewhere", "-DRHO=0.1")
        self.modmacro("stop")
        self.assertEqual(self.output_of("where", "../elsewhere/scenarios/base.mod:2"), """\
model/eq.inc:1:3: the source of ../elsewhere/scenarios/base.mod:2
    1 |   y_@{c} = @{RHO} * y_@{c}(-1);
      |   ^~~~~~~~~~~~~~~~~~~~~~~~~~~~~
model/core.mod:5:1: note: included from here
model/core.mod:4:1: note: in the loop, with c = "fr"
scenarios/base.mod:1:1: note: included from here
""")
        position, = self.json("where", "base.mod:1:10", cwd="../elsewhere/scenarios").events()
        self.assertEqual((position["event"], position["line"], position["column"]), ("position", 1, 12))
        self.assertIn("no line 3",
                      self.modmacro("where", "../elsewhere/scenarios/base.mod:3", status=2).stderr)

    def test_where_counts_line_markers(self):
        self.build("--line-markers")
        line = self.read("build/scenarios/zlb.mod").split("\n").index("bound") + 1
        self.assertEqual(self.json("where", f"build/scenarios/zlb.mod:{line}").events()[0]["file"],
                         "model/zlb.inc")

    def test_where_gives_no_position_in_another_text(self):
        self.build("--no-watch")
        self.write("model/zlb.inc", "other\n")
        self.assertIn("warning:", self.modmacro("where", "build/scenarios/zlb.mod:1").stderr)
        self.assertEqual(self.output_of("where", "build/scenarios/zlb.mod:3", status=1), "")

    def test_diff(self):
        self.build()
        self.build("-o", "build-low", "-DRHO=0.1", "--max-depth=50")
        self.assertEqual(self.output_of("diff", "scenarios/base", "build-low/scenarios/zlb.mod"), """\
--- scenarios/base
+++ build-low/scenarios/zlb.mod

Inputs:
+ RHO = 0.1

Flags:
+ --max-depth=50

Defined, at the end:
- RHO = 0.9

Files read:
+ model/zlb.inc
- scenarios/base.mod
+ scenarios/zlb.mod

Expansions:
@@ -1,2 +1,3 @@
-  y_de = 0.9 * y_de(-1);
-  y_fr = 0.9 * y_fr(-1);
+  y_de = 0.1 * y_de(-1);
+  y_fr = 0.1 * y_fr(-1);
+bound
""")
        self.assertEqual(self.json("diff", "scenarios/base", "scenarios/base.mod").events(),
                         [{"event": "diff", "same": True, "text": ""}])

    def test_a_sweep_point_is_a_scenario(self):
        self.write("grid.sweep",
                   '@#for r in [1, 2]\n@#scenario "scenarios/base.mod" with RHO = r\n@#endfor\n')
        self.build()
        self.assertIn("- RHO = 1\n+ RHO = 2\n",
                      self.output_of("diff", "grid.sweep/RHO_1", "grid.sweep/RHO_2"))
        self.assertIn("model/eq.inc:1:3",
                      self.output_of("where", "build/grid.sweep/RHO_2/scenarios/base.mod:1"))


class GraphTest(ProjectTest):
    def edges(self, *flags):
        nodes = self.json("graph", *flags).events("node")
        return {" ".join(node["members"]): {nodes[i]["members"][0] for i in node["includes"]}
                for node in nodes}

    def test_like_scenarios_share_a_node(self):
        self.assertEqual(self.edges(), {
            "scenarios/base scenarios/calm": {"model/core.mod"},
            "scenarios/zlb": {"model/core.mod", "model/zlb.inc"},
            "model/core.mod": {"model/eq.inc"}, "model/eq.inc": set(), "model/zlb.inc": set(),
        })
        self.assertIn("scenarios/calm", self.edges("--no-fold"))

    def test_an_include_that_only_some_take_is_dashed(self):
        self.assertNotIn("dashed", self.output_of("graph"))
        self.write("model/eq.inc", '@#if RHO < 0.9\n@#include "calm.inc"\n@#endif\n')
        self.write("model/calm.inc", "")
        self.assertEqual(self.output_of("graph").count("dashed"), 1)

    def test_a_crowded_folder_shares_a_node_but_for_its_common_files(self):
        for i in range(60):
            self.write(f"model/own{i}.inc", "")
            self.write(f"many/s{i}.mod", f'@#include "../model/own{i}.inc"\n@#include "../model/core.mod"\n')
        edges = self.edges("many")
        self.assertEqual(sorted(len(members.split()) for members in edges), [1, 1, 60, 60])
        self.assertEqual(edges["model/core.mod"], {"model/eq.inc"})

    @unittest.skipUnless(shutil.which("dot"), "Graphviz is not installed")
    def test_graphviz_shows_any_name_as_it_is(self):
        self.write(os.fsdecode(b'odd/a"];\\N &lt; \n\xe9.mod'), "")
        result = self.execute("dot", "-Tsvg", stdin=self.modmacro("graph").stdout)
        self.assertEqual(result.stderr, "")
        self.assertIn(r">odd/a&quot;];\N &amp;lt; \x0a\xe9<", result.stdout)
