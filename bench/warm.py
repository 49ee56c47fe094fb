"""The benchmarks of warm solvers, beside a new process for each run.

A new process takes as long for the last point as for the first, so it is timed on a tenth of them
before the warm sweep, and again after it, in case the machine's speed has drifted.
"""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable, Iterator

import workloads
from contenders import Bench, Project
from measure import Failure, output_of, time_process
from report import Row, faster, flat, within

Rows = Iterator[Row]

REGIONS = range(6)
SOLVE = "stoch_simul(order = 1, irf = 20, nograph) y0 p0 union;\n"
GROWTH = """\
var(state) K;
var(jump) C;
var Y;
parameters alpha, delta, rho;
alpha = 0.33;
delta = 0.1;
rho = 0.03;
model;
diff(K) = Y - C - delta * K;
diff(C) = C * (alpha * Y / K - delta - rho);
Y = K^alpha;
end;
steady_state_model;
K = (alpha / (rho + delta))^(1 / (1 - alpha));
Y = K^alpha;
C = Y - delta * K;
end;
initval;
K = 0.8 * steady_state(K);
end;
simulate(T = 50, N = 250);
"""


def union(solves: str = 3 * SOLVE) -> str:
    """A monetary union of 25 equations. SPILL is a number in them, and `phi` a parameter."""
    def each(text: str) -> str:
        return "".join(text.replace("#", str(region)) for region in REGIONS)

    return ("@#ifndef SPILL\n@#define SPILL = 0.01\n@#endif\n"
            f"var{each(' y# p# r# a#')} union;\nvarexo{each(' e#')};\nparameters beta kappa phi rho;\n"
            "beta = 0.99;\nkappa = 0.1;\nphi = 1.5;\nrho = 0.8;\nmodel;\n"
            + each("y# = y#(+1) - (r# - p#(+1)) + a#;\n"
                   "p# = beta * p#(+1) + kappa * (exp(y#) - 1) + @{SPILL} * union;\n"
                   "r# = phi * p#;\na# = rho * a#(-1) + e#;\n")
            + f"union = (0{each(' + y#')}) / 6;\nend;\nsteady;\n"
            + f"shocks;\n{each('var e#; stderr 0.01; ')}\nend;\n{solves}")


def sweep_of(bench: Bench, model: str, setting: str, points: int, flags: str = "") -> Project:
    """`setting` may use the point's number, i."""
    def write(root: Path) -> None:
        workloads.write(root / "modmacro.flags", flags)
        workloads.write(root / "m.mod", model)
        point = f'@#scenario "m.mod" as "p" + (string) i with {setting}'
        workloads.write(root / "grid.sweep", f"@#for i in 1:{points}\n{point}\n@#endfor\n")

    project = Project(bench, write)
    for name in "DISPLAY", "WAYLAND_DISPLAY":
        project.environment.pop(name, None)
    project.time_build()
    return project


def numbers(project: Project, point: int) -> str:
    return (project.output / f"grid.sweep/p{point}/m.summary.json").read_text()


def sweep_row(bench: Bench, work: str, peer: str, make: Callable[[int], Project], solver: str,
              target: float, aim: float) -> Row:
    few = max(bench.points // 10, 2)
    before, warm, cold = projects = make(few), make(bench.points), make(few)
    for project in projects:  # so that none is timed asking the solver for its version
        output_of(project.command("run", solver, "-n"), project.root, project.environment)
    first = time_process(before.command("run", solver, "--cold"), before.root, before.environment)
    ours = time_process(warm.command("run", solver), warm.root, warm.environment)
    last = time_process(cold.command("run", solver, "--cold"), cold.root, cold.environment)
    if any(numbers(warm, point) != numbers(cold, point) for point in range(1, few + 1)) or \
            numbers(warm, 1) == numbers(warm, 2):
        raise Failure(f"the warm runs in {warm.root} differ from the cold ones, or not from each other")
    return faster(f"{bench.points} {work}", ours, f"{peer}, timed on {2 * few}",
                  (first + last) * bench.points / (2 * few), target, aim)


def has_dynare() -> bool:
    question = ["octave", "--no-window-system", "--quiet", "--eval", "exit(~exist('dynare'))"]
    return skips_unless(bool(shutil.which("octave")) and not subprocess.call(question), "Octave with Dynare")


def has_continuo() -> bool:
    question = ["python3", "-c", "import importlib.util as u; exit(not u.find_spec('continuo'))"]
    return skips_unless(bool(shutil.which("continuo")) or not subprocess.call(question), "continuo")


def skips_unless(is_there: bool, peer: str) -> bool:
    if not is_there:
        print(f"left out, since there is no {peer}", file=sys.stderr)
    return is_there


def time_loop(bench: Bench) -> float:
    """What users write by hand. It keeps no results."""
    loop = (f"for i = 1:{bench.points}\nset_param_value('phi', 1.5 + i / 1000);\n{3 * SOLVE}end\n")
    project = sweep_of(bench, union(loop), "param phi = 1.5", 1)
    return time_process(["octave", "--no-window-system", "--quiet", "--eval", "dynare m"],
                        project.output / "grid.sweep/p1", project.environment)


def warm_values(bench: Bench) -> Rows:
    if has_dynare():
        row = sweep_row(bench, "points that differ in a `param`", "a new Octave for each",
                        lambda points: sweep_of(bench, union(), "param phi = 1.5 + i / 1000", points),
                        "--dynare", 3.5, 9)
        yield row
        yield within(row.work, row.ours, "a `set_param_value` loop, which keeps nothing", time_loop(bench))


def warm_equations(bench: Bench) -> Rows:
    if has_dynare():
        yield sweep_row(bench, "points that differ in their equations", "a new Octave for each",
                        lambda points: sweep_of(bench, union(), "SPILL = i / 10000", points),
                        "--dynare", 2.3, 3)


def warm_continuo(bench: Bench) -> Rows:
    if has_continuo():
        yield sweep_row(bench, "continuo points", "a new Python for each",
                        lambda points: sweep_of(bench, GROWTH, "param rho = 0.03 + i / 10000", points,
                                                "--dialect continuo\n"), "--continuo", 3.5, 5)


def solved_runs(bench: Bench, project: Project, *flags: str) -> Iterator[Any]:
    """The event of each run that is solved. The call ends with the benchmark at the latest."""
    call = subprocess.Popen(project.command("run", "--dynare", "--json", *flags), cwd=project.root,
                            env=project.environment, stdout=subprocess.PIPE)
    bench.cleanup.enter_context(call)
    bench.cleanup.callback(call.terminate)
    for event in map(json.loads, call.stdout or ()):
        if event["event"] == "run" and event["status"] not in ("running", "solved", "fresh"):
            raise Failure(f"a run in {project.root} ended as {event}")
        if event.get("status") == "solved":
            yield event


def warm_watch(bench: Bench) -> Rows:
    def time_saves(*flags: str) -> float:
        project = sweep_of(bench, union(SOLVE), "SPILL = 0.01", 1)
        solved = solved_runs(bench, project, "--watch", *flags)
        next(solved)
        times = []
        for save in range(5):
            before = numbers(project, 1)
            time.sleep(0.3)  # nobody saves again at once
            start = time.perf_counter()
            workloads.write(project.root / "m.mod", union(SOLVE).replace("0.8;", f"0.7{save};"))
            next(solved)
            times.append(time.perf_counter() - start)
            if numbers(project, 1) == before:
                raise Failure(f"a save in {project.root} gave no new result")
        return statistics.median(times)

    if has_dynare():
        yield faster("from a save to a new result, under `run --watch`", time_saves(), "a new Octave",
                     time_saves("--cold"), 2, 4)


def warm_memory_now(project: Project) -> int:
    """In KiB, of the solver that waits in the project's output folder."""
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if os.readlink(process / "cwd").startswith(f"{project.output}/.modmacro/warm"):
                if status := re.search(r"VmRSS:\s*(\d+)", (process / "status").read_text()):
                    return int(status[1])
        except OSError:
            continue
    raise Failure(f"no solver is warm in {project.root}")


def warm_memory(bench: Bench) -> Rows:
    """The model is only read, so that a thousand points take less long."""
    if not has_dynare():
        return
    points = 10 * bench.points
    project = sweep_of(bench, "var y;\nparameters a;\na = 1;\nmodel;\ny = a;\nend;\n", "param a = i", points)
    solved = solved_runs(bench, project, "--watch", "-j2")
    sizes = [warm_memory_now(project) for count, _ in zip(range(1, points + 1), solved)
             if count in (points // 10, points)]
    yield flat(f"the warm Octave after {points} points", sizes[1], f"after {points // 10}", sizes[0])


BENCHMARKS = (warm_values, warm_equations, warm_continuo, warm_watch, warm_memory)
