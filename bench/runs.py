"""The benchmarks of what `run` and `results` cost by themselves, with solvers that do next to nothing."""

import os
from pathlib import Path
from typing import Callable, Iterator

import workloads
from contenders import Bench, Project
from measure import Command, Failure, medians, output_of, time_process
from report import Row, under, within
from summaries import solved_sweep

Rows = Iterator[Row]

COPY = ("-j2", "--", "cp", "{file}", "result.txt")
MODEL = """\
var y;
varexo e;
parameters rho;
rho = @{POINT} / 1000000;
model;
y = rho * y(-1) + e;
end;
"""


def write_sweep(root: Path, name: str, points: int, after: str = "") -> None:
    workloads.write(root / "modmacro.flags", "")
    workloads.write(root / "ar.mod", MODEL)
    workloads.write(root / f"{name}.sweep",
                    f'@#for i in 1:{points}\n@#scenario "ar.mod" {after}with POINT = i\n@#endfor\n')


def require_runs(project: Project, status: str, count: int, *flags: str) -> None:
    lines = output_of(project.command("run", "--json", *flags), project.root, project.environment)
    if f'"{status}":{count},' not in lines.splitlines()[-1].replace("}", ","):
        raise Failure(f"not all of {count} runs in {project.root} are {status}: {lines.splitlines()[-1]}")


def require_verified(project: Project, product: Path, *flags: str) -> None:
    """Shows that products are looked at, by spoiling one."""
    product.write_bytes(product.read_bytes().swapcase())
    dry_run = output_of(project.command("run", "-n", *flags), project.root, project.environment)
    if f"{product.name} was changed" not in dry_run:
        raise Failure(f"run missed a change to {product}")
    output_of(project.command("run", *flags), project.root, project.environment)


def solved(bench: Bench, name: str, write: Callable[[Path], None], count: int, *flags: str) -> Project:
    """A project whose runs are all up to date, and are known to the daemon."""
    project = Project(bench, write, kept_as=name)
    output_of(project.command("run", "--quiet", *flags), project.root, project.environment)
    project.settle()
    require_runs(project, "fresh", count, *flags)
    return project


def copied_sweep(bench: Bench, points: int) -> Project:
    return solved(bench, f"copied-{points}", lambda root: write_sweep(root, "grid", points), points, *COPY)


def time_run(project: Project, *flags: str) -> float:
    return time_process(project.command("run", *flags), project.root, project.environment)


def beside_du(work: str, project: Project, *flags: str, target: float | None = None) -> Row:
    ours, theirs = medians(11, lambda: time_run(project, *flags),
                           lambda: time_process(["du", "-s", project.output], project.root))
    return within(f"run with nothing to do, {work}", ours, "`du -s` of the output folder", theirs,
                  target, 1 if target else None)


def idle(bench: Bench) -> Rows:
    for points in bench.size // 5, bench.size:
        project = copied_sweep(bench, points)
        row = beside_du(f"{points} points", project, *COPY, target=2)
        require_verified(project, project.output / "grid.sweep/POINT_7/result.txt", *COPY)
        yield row


def idle_memory(bench: Bench) -> Rows:
    points = 10 * bench.size
    project = copied_sweep(bench, points)
    for flags in (), ("-n",):
        command: Command = [bench.compile("peak"), *project.command("run", *flags, *COPY)]
        peak = int(output_of(command, project.root, project.environment).split()[-1])
        yield under(f"`{' '.join(['run', *flags])}` of {points} points with nothing to do, memory", peak, 200)
    yield under("the same, the daemon's peak memory", project.peak_memory(), 200)


def tracer_library(bench: Bench) -> Path:
    """It is beside a program that was built, and one folder higher for one that is installed."""
    for folder in bench.modmacro.parents[:2]:
        if (library := folder / "libexec/modmacro/modmacro-tracer.so").exists():
            return library
    raise Failure(f"cannot find the tracer's library of {bench.modmacro}")


def copies(bench: Bench) -> Rows:
    """Each round starts from outputs that are built, and have never run."""
    points = bench.size // 5
    project = Project(bench, lambda root: write_sweep(root, "grid", points))
    folders = [f"build/grid.sweep/POINT_{point + 1}" for point in range(points)]
    listing = bench.new_folder() / "arguments"
    listing.write_text("".join(f"{folder}/ar.mod {folder}/result.txt\n" for folder in folders))

    def contender(command: Command) -> Callable[[], float]:
        def run() -> float:
            project.time_cold_build()
            elapsed = time_process(command, project.root, project.environment)
            for folder in (project.root / folder for folder in folders):
                if (folder / "result.txt").read_bytes() != (folder / "ar.mod").read_bytes():
                    raise Failure(f"{folder} lacks its copy")
            return elapsed
        return run

    def floor(library: Path | str) -> Callable[[], float]:
        return contender([bench.compile("floor_runs"), library, "build", *folders])

    theirs, least, least_traced, ours = medians(
        5, contender(["xargs", "-P2", "-n2", "-a", listing, "cp"]), floor(""), floor(tracer_library(bench)),
        contender(project.command("run", *COPY)))
    require_runs(project, "fresh", points, *COPY)
    work = f"{points} runs of `cp`, two at a time"
    yield within(work, ours, "`xargs -P2`", theirs, 2, 1.2)
    yield within(work, ours, "the floor of storing them, untraced", least)
    yield within(work, ours, "the same, with the tracer's questions", least_traced)


def crowd(bench: Bench) -> Rows:
    """Scenarios in one folder, each with a steady-state file and data. The cost should be linear."""
    flags = ("--", "sort", "-o", "{name}.out", "{file}", "{name}.csv")

    def project_of(count: int) -> Project:
        def write(root: Path) -> None:
            workloads.write(root / "modmacro.flags", "")
            for name in (f"s{number}" for number in range(count)):
                workloads.write(root / f"{name}.mod", f"@#define POINT = {name[1:]}\n{MODEL}"
                                f"estimation(datafile = '{name}.csv');\n")
                workloads.write(root / f"{name}_steadystate.m", f"function {name}_steadystate()\n")
                workloads.write(root / f"{name}.csv", f"y\n{name[1:]}\n" + "0.123456789\n" * 1000)
        return solved(bench, f"crowd-{count}", write, count, *flags)

    count = bench.size // 10
    large, small = project_of(count), project_of(count // 4)
    ours, theirs = medians(7, lambda: time_run(large, *flags), lambda: time_run(small, *flags))
    require_verified(large, large.output / "s7.out", *flags)
    yield within(f"run with nothing to do, {count} scenarios in one folder", ours, f"{count // 4} of them",
                 theirs, 5)


def after(bench: Bench) -> Rows:
    """Each point of one sweep comes after all of another. The cost should not be that of the pairs."""
    points = bench.size * 2 // 25
    flags = ("--after", "first.sweep:second.sweep", *COPY)

    def write(root: Path) -> None:
        for name in "first", "second":
            write_sweep(root, name, points)

    project = solved(bench, f"after-{points}", write, 2 * points, *flags)
    yield beside_du(f"{points} points after {points} others", project, *flags, target=2)


def results(bench: Bench) -> Rows:
    def write(root: Path) -> None:
        solved_sweep(root, f"sample({bench.size}, {{phi_pi: (1.1, 3), phi_y: (0, 1)}})")

    project = Project(bench, write, kept_as=f"summaries-{bench.size}")
    root = project.root
    environment = {**project.environment, "PATH": f"{root}/.bin:{os.environ['PATH']}"}
    output_of(project.command("run", "--dynare", "-j2", "--quiet"), root, environment)
    table = project.command("results", "--csv", "--show", "loss=var(pi) + 0.5*var(y_gap)")
    if output_of(table, root, environment).count(",solved,") != bench.size:
        raise Failure("results lacks some points")
    cat: Command = ["cat", *(path.relative_to(root) for path in root.glob("build/*/*/*.summary.json"))]
    ours, theirs = medians(7, lambda: time_process(table, root, environment), lambda: time_process(cat, root))
    yield within(f"results of {bench.size} points", ours, "`cat` of their summaries", theirs, 2)
    output_of(project.command("report"), root, environment)
    yield under(f"the report of {bench.size} points", (root / "build/report.html").stat().st_size // 1024, 19)


BENCHMARKS = (idle, copies, crowd, after, results, idle_memory)
