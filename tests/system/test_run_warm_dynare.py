"""Warm runs of real Dynare equal cold ones: forked from one Octave, or made in place as for MATLAB."""

from solving import DynareTest, outcomes
from warming import WarmTest

JOURNAL = """\
verbatim;
way = {'cold', 'warm'}{1 + any(strfind(fileread('/proc/self/cmdline'), 'modmacro.warm'))};
fid = fopen(getenv('JOURNAL'), 'a'); fprintf(fid, '%s %d\\n', way, getpid()); fclose(fid);
clear way fid
end;
"""
MODEL = """\
var y;
varexo e;
parameters rho level;
rho = 0.5;
""" + JOURNAL + """\
level = 0;
verbatim;
set_param_value('level', helper() + tool());
global leak
fprintf('state: %d [%s] %d %s\\n', isempty(leak), getenv('LEAK'), exist('far_away'), pwd());
files = arrayfun(@(i) fopen('/dev/null'), 1:8); disp(files); arrayfun(@fclose, files);
disp(pi); disp(rand()); warning('test:shown', 'shown'); system('umask; echo $LD_PRELOAD $GLIBC_TUNABLES');
end;
model;
y = level + rho * y(-1) + @{SCALE} * e;
end;
shocks; var e; stderr 1; end;
steady;
stoch_simul(order = 1, periods = 20, drop = 0, irf = 3, nocorr);
@#include THEN + ".inc"
"""
STEADY = """\
function [ys, params, check] = m_steadystate(ys, exo, M, options)
params = M.params;
ys = params(2) / (1 - params(1));
check = 0; fprintf('steady state of FOLDER\\n');
"""
HELPER = "function value = helper()\npersistent calls\ncalls = [calls 1];\nvalue = VALUE * numel(calls);\n"
MESS = ("verbatim;\nleak = 1; setenv('LEAK', 'yes'); addpath([getenv('HOME') '/far']); format long; "
        "warning('off', 'test:shown'); rand(9); umask(77); "
        "fprintf(fopen('unclosed.txt', 'w'), 'x'); cd m\nend;")
AT_EXIT = "verbatim;\natexit('helper'); bye = onCleanup(@() disp('bye'));\nend;"
SMALL = "var y;\nvarexo e;\nparameters rho;\nrho = 0.5;\n" + JOURNAL + "model;\ny = rho * y(-1) + e;\nend;\n"


class Warm(WarmTest, DynareTest):
    def setUp(self):
        super().setUp()
        self.tool(10)
        self.write(self.scratch / "far/far_away.m", "function far_away()\n")
        self.write(self.scratch / ".octaverc", "addpath ~/tools\ndisp('started');\n")

    def tool(self, value):
        self.write(self.scratch / "tools/tool.m", f"function value = tool()\nvalue = {value};\n")

    def sweep(self, *points):
        """Each point is a name, and its model's folder, size of the shock, rho and last lines."""
        for folder, value in ("a", "1"), ("b", "2"):
            self.write(f"{folder}/helper.m", HELPER.replace("VALUE", value))
            self.write(f"{folder}/m_steadystate.m", STEADY.replace("FOLDER", folder))
            self.write(f"{folder}/m.mod", MODEL)
        lines = []
        for name, folder, scale, rho, then in points:
            self.write(f"{folder}/{name}.inc", then + "\n")
            lines.append(f'@#scenario "{folder}/m.mod" as "{name}" with SCALE = {scale}, THEN = "{name}", '
                         f"param rho = {rho}\n")
        self.write("s.sweep", "".join(lines))

    def small_sweep(self, count, text=""):
        self.write("m.mod", SMALL + text)
        self.write("s.sweep", f'@#for i in 1:{count}\n@#scenario "m.mod" with param rho = i / 10\n@#endfor\n')

    def put_octave_for_matlab(self):
        matlab = '#!/bin/sh\nexec octave --no-window-system --quiet --no-history --eval "$2"\n'
        self.write(self.scratch / "bin/matlab", matlab).chmod(0o755)
        self.env["PATH"] = f"{self.scratch}/bin:{self.env['PATH']}"

    def both_ways(self, *flags, warm=(), status=1):
        """Returns the warm call, and the processes that made its runs."""
        cold = self.left(self.json("run", "s.sweep", "--cold", *flags, status=status))
        self.assertEqual(set(self.warmth()), {False})
        self.start_afresh()
        result = self.json("run", "s.sweep", *flags, *warm, status=status)
        self.assertEqual(self.left(result), cold)
        return result, self.makers()

    def steady_states(self, *outputs):
        return [self.summary(f"s.sweep/{output}/m")["steady"]["y"] for output in outputs]

    def test_forked_runs_equal_cold_ones(self):
        self.sweep(("p1", "a", 1, 0.5, MESS),
                   ("p2", "a", 1, 0.75, "verbatim;\nkill(getpid(), 9);\nend;"),
                   ("p3", "b", 1, 0.5, "verbatim;\nexit(3);\nend;"),
                   ("p4", "b", 1, 0.75, "verbatim;\nno_such_function(1);\nend;"),
                   ("p5", "b", 1, 2, ""),
                   ("p6", "b", 2, 0.5, AT_EXIT),
                   ("p7", "a", 1, 0.75, ""))
        result, makers = self.both_ways("--dynare", "-j2")
        self.assertEqual([maker.is_warm for maker in makers], 7 * [True])
        self.assertEqual([verdict for _, verdict in sorted(self.verdicts(result).items())],
                         ["solved", "failed", "failed", "failed", "unstable", "solved", "solved"])
        self.assertEqual(self.steady_states("p1/a", "p6/b", "p7/a"), [22, 24, 44])
        self.assertEqual(self.read("build/s.sweep/p1/a/unclosed.txt"), "x")
        self.assertRegex(self.read("build/s.sweep/p6/b/m.run.log"), r"(?s)^started\n.*bye\n")
        self.assertRegex(self.read("build/.modmacro/runs/s.sweep/p7.runs"), r"\nr\t.*\t/~/\.octaverc\n")
        self.assertEqual(self.processes(), [])

    def test_one_matlab_is_reset_between_runs(self):
        self.put_octave_for_matlab()
        self.sweep(("p1", "a", 1, 0.5, MESS), ("p2", "b", 2, 0.5, ""),
                   ("p3", "a", 1, 0.75, "verbatim;\nexit(3);\nend;"), ("p4", "b", 1, 2, ""),
                   ("p5", "a", 1, 0.75, ""))
        _, makers = self.both_ways("--matlab", warm=["--warm"])
        first, second = makers[0], makers[3]
        self.assertEqual(makers, [first, first, first, second, second])
        self.assertTrue(first.is_warm and second.is_warm and first != second)
        self.assertEqual(self.steady_states("p1/a", "p2/b", "p5/a"), [22, 24, 44])
        self.assertEqual(self.processes(), [])

    def test_no_matlab_is_used_again_after_a_run_has_kept_data_in_it(self):
        self.put_octave_for_matlab()
        self.small_sweep(2, "verbatim;\nfound = 0 + isappdata(0, 'a'); setappdata(0, 'a', 1);\nend;\n")
        self.json("run", "--matlab", "--warm")
        self.assertEqual(self.summary("s.sweep/rho_0p2/m")["scalars"], {"found": 0})

    def test_runs_share_only_the_draws_that_they_seed(self):
        """The seed switches randn to its older generator too, but leaves that one to chance."""
        self.put_octave_for_matlab()
        self.small_sweep(2, "verbatim;\nrand('seed', 1); seeded = rand(); unseeded = randn();\nend;\n")
        for flags in ["--dynare"], ["--matlab", "--warm"]:
            self.json("run", *flags)
            self.assertEqual(self.warmth(), [True, True])
            one, other = (self.summary(f"s.sweep/rho_0p{i}/m")["scalars"] for i in "12")
            self.assertEqual({name for name in one if one[name] != other[name]}, {"unseeded"})

    def test_a_run_that_times_out_does_not_reach_the_next(self):
        self.small_sweep(2, "verbatim;\nif rho < 0.15, pause(1000); end\nend;\n")
        result = self.json("run", "--dynare", "s.sweep", "--timeout", "8", status=1)
        self.assertEqual(list(outcomes(result).values()), ["timeout", "solved"])
        self.assertEqual((self.warmth(), self.processes()), ([True, True], []))
        self.assertIn("caught signal Terminated", self.read("build/s.sweep/rho_0p1/m.run.log"))

    def test_a_folder_that_would_change_the_start_is_solved_cold(self):
        self.write_all({"a/m.mod": SMALL, "b/m.mod": SMALL + "verbatim;\ndisp(median(1));\nend;\n",
                        "b/median.m": "function value = median(~)\nvalue = 77;\n",
                        "c/m.mod": SMALL, "c/.octaverc": "disp('of its own');\n"})
        self.json("run", "--dynare")
        self.assertEqual(self.warmth(), [True, False, False])
        self.assertRegex(self.read("build/b/m.run.log"), r"(?s)shadows.*\n77\n")
        self.assertIn("of its own", self.read("build/c/m.run.log"))

    def test_a_start_up_file_that_draws_numbers_makes_runs_cold(self):
        self.write(self.scratch / ".octaverc", "setenv('SEED', num2str(randi(1e15)));\n")
        self.small_sweep(2, "verbatim;\nseed = str2double(getenv('SEED'));\nend;\n")
        self.json("run", "--dynare", "s.sweep")
        self.assertEqual(self.warmth(), [False, False])
        self.assertNotEqual(*(self.summary(f"s.sweep/rho_0p{i}/m")["scalars"]["seed"] for i in (1, 2)))

    def test_a_display_makes_runs_cold_and_that_is_said_once(self):
        def notes(*flags):
            return self.modmacro("run", "--dynare", "s.sweep", *flags).stderr.count("with a display")

        self.env["WAYLAND_DISPLAY"] = str(self.scratch / "no_screen")
        self.small_sweep(3)
        self.assertEqual((notes(), self.warmth()), (1, 3 * [False]))
        self.small_sweep(4)
        self.assertEqual((notes(), self.warmth()), (0, [False]))  # a single run is cold anyway
        self.env["WAYLAND_DISPLAY"] = ""
        self.small_sweep(2, "rho = rho + 0;\n")
        self.assertEqual((notes(), self.warmth()), (0, 2 * [True]))

    def test_a_driver_without_clear_all_is_run_cold(self):
        model = SMALL + "verbatim;\nx = 1; clear x\nis_left = exist('x');\nend;\n"
        self.write_all({"a/m.mod": model, "b/m.mod": "// --+ options: onlyclearglobals +--\n" + model})
        self.json("run", "--dynare")
        self.assertEqual(self.warmth(), [True, False])
        self.assertEqual([self.summary(f"{name}/m")["scalars"]["is_left"] for name in "ab"], [0, 0])

    def test_saves_share_an_octave_until_what_it_read_changes(self):
        """Dynare seeds rand and randn, and leaves the other generators to chance."""
        def saved(text):
            self.write("m.mod", SMALL + f"verbatim;\ndrawn = rande(); value = {text};\nend;\n")

        def solved():
            screen.expect('"status":"solved"')
            screen.expect('"run_summary"')
            scalars = self.summary("m")["scalars"]
            drawn.add(scalars["drawn"])
            return scalars["value"], self.processes()

        drawn = set()
        saved("tool()")
        screen = self.piped("run", "--dynare", "--watch", "--json")
        value, first = solved()
        self.assertEqual((value, len(first)), (10, 1))
        saved("tool() + 1")
        self.assertEqual(solved(), (11, first))
        self.tool(20)
        self.assertEqual(solved(), (21, first))
        self.write(self.scratch / "other/tool.m", "function value = tool()\nvalue = 30;\n")
        self.write(self.scratch / "next", "addpath ~/other\n").rename(self.scratch / ".octaverc")
        value, second = solved()
        self.assertEqual((value, len(second), second == first), (31, 1, False))
        self.assertEqual((self.warmth(), len(drawn)), (4 * [True], 4))
