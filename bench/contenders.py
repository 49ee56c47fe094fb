"""modmacro and its peers, each set up in folders of its own."""

import itertools
import json
import os
import re
import shlex
import shutil
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Optional

import workloads
from measure import Command, Failure, let_files_age, output_of, time_arrival, time_process


@dataclass
class Bench:
    """What the rows of one run share."""

    modmacro: Path
    dynare: str
    scratch: Path  # nothing in it is deleted before the end: ext4 is slow to reuse inodes
    keep: Path  # for what is worth keeping from one run to the next
    size: int  # of the fleet
    points: int  # of the sweeps that real solvers solve
    model: Optional[Path]
    cleanup: ExitStack

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def compile(self, name: str) -> Path:
        program = self.scratch / name
        if not program.exists():
            output_of([os.environ.get("CC", "cc"), "-O2", "-D_GNU_SOURCE", "-pthread", "-o", program,
                       f"{name}.c"], Path(__file__).parent)
        return program

    def dynare_command(self, source: str, output: object) -> list[str]:
        return [self.dynare, source, "onlymacro", f"savemacro={output}"]


def require_same_text(ours: Path, dynares: Path) -> None:
    """Dynare drops blank lines and modmacro keeps them; nothing else may differ."""
    mine, theirs = ([line for line in path.read_bytes().splitlines() if line.strip()]
                    for path in (ours, dynares))
    if not mine or mine != theirs:
        raise Failure(f"{ours} differs from Dynare's {dynares}")


class Project:
    """A folder that modmacro builds, with a daemon and a cache of its own.

    One that is `kept_as` a name is written once, and serves later rows and runs as it was left.
    """

    def __init__(self, bench: Bench, write: Callable[[Path], None], *flags: str, kept_as: str = "") -> None:
        self.bench, self.flags = bench, flags
        self.root = bench.keep / kept_as if kept_as else bench.new_folder()
        self.output = self.root / "build"
        self.environment = self.new_environment()
        bench.cleanup.callback(self.stop)
        if kept_as and self.root.exists():
            return
        written = self.root.with_name(f"{kept_as}.partial") if kept_as else self.root
        written.mkdir(parents=True, exist_ok=True)
        write(written)
        written.rename(self.root)
        let_files_age()

    def new_environment(self) -> dict[str, str]:
        home = self.bench.new_folder()
        return {**os.environ, "MODMACRO_SOCKET": str(home / "socket"),
                "XDG_CACHE_HOME": str(home / "cache"), "XDG_STATE_HOME": str(home / "state")}

    def command(self, *words: str) -> Command:
        return [self.bench.modmacro, *words]

    def ask(self, event: str, field: str, *words: str) -> int:
        lines = output_of(self.command(*words, "--json"), self.root, self.environment).splitlines()
        return next(int(found[field]) for found in map(json.loads, lines) if found["event"] == event)

    def stop(self) -> None:
        if Path(self.environment["MODMACRO_SOCKET"]).exists():
            output_of(self.command("stop"), self.root, self.environment)

    def settle(self) -> None:
        """Lets the daemon finish what it does after answering, which the next contender would pay for."""
        output_of(self.command("wait", "--quick"), self.root, self.environment)
        time.sleep(0.1)

    def require_expanded(self, count: int) -> None:
        expanded = self.ask("summary", "expanded", "build", *self.flags)
        if expanded != count:
            raise Failure(f"a build in {self.root} expanded {expanded} scenarios instead of {count}")

    def time_build(self, *flags: str) -> float:
        return time_process(self.command("build", *self.flags, *flags), self.root, self.environment)

    def discard_outputs(self) -> None:
        if self.output.exists():
            shutil.move(self.output, self.bench.new_folder())

    def time_cold_build(self, *flags: str) -> float:
        """With no daemon, no cache and no outputs."""
        self.stop()
        self.environment = self.new_environment()
        self.discard_outputs()
        elapsed = self.time_build(*flags)
        self.settle()
        return elapsed

    def time_copy(self) -> float:
        parts = [path for path in self.output.iterdir() if not path.name.startswith(".")]
        return time_process(["cp", "-r", *parts, self.bench.new_folder()], self.root)

    def warm_up(self) -> None:
        self.time_build()
        os.sync()
        time.sleep(0.1)  # until then the outputs are hashed again, as they may change within one tick
        self.require_expanded(0)
        self.settle()

    def peak_memory(self) -> int:
        """The daemon's, in KiB."""
        status = Path(f"/proc/{self.ask('daemon', 'pid', 'status')}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0])


class Edit:
    """A file of a fleet that is saved again and again, with a new last line that changes its users."""

    def __init__(self, root: Path, name: str, line: str, cleanup: ExitStack) -> None:
        self.path, self.line = root / name, line
        self.original = self.path.read_text()
        self.saves = itertools.count(1)
        cleanup.callback(self.path.write_text, self.original)

    def save(self) -> None:
        self.path.write_text(self.original + self.line.format(next(self.saves)))


def scenario_name(number: int) -> str:
    return f"s{number:06}.mod"


class Fleet(Project):
    def __init__(self, bench: Bench, size: int, *flags: str) -> None:
        super().__init__(bench, lambda root: workloads.fleet(root, size), "scenarios", *flags,
                         kept_as=f"fleet-{size}{''.join(flags)}")
        self.size = size
        self.discard_outputs()
        for source in self.root.glob("*/*"):  # a kept one may have left the kernel's cache
            source.read_bytes()

    def time_save(self, edit: Edit, users: Iterable[int]) -> float:
        elapsed = time_arrival(edit.save, self.output / "scenarios", map(scenario_name, users))
        self.settle()
        return elapsed

    def time_floor(self) -> float:
        output_size = (self.output / "scenarios" / scenario_name(0)).stat().st_size
        return time_process([self.bench.compile("floor_build"), "scenarios", self.bench.new_folder(),
                             str(self.size), str(output_size)], self.root)

    def require_exact_sample(self) -> None:
        expected = self.bench.new_folder() / "expected.mod"
        for name in map(scenario_name, range(self.size - 1, -1, -(self.size // 20 + 1))):
            output_of(self.bench.dynare_command(name, expected), self.root / "scenarios")
            require_same_text(self.output / "scenarios" / name, expected)


class Ninja:
    """Ninja driving Dynare over its own copy of a fleet, and told every dependency in advance."""

    def __init__(self, bench: Bench) -> None:
        self.root = bench.keep / f"ninja-{bench.size}"
        if not (self.root / "build.ninja").exists():
            workloads.fleet(self.root, bench.size)
        (self.root / "build.ninja").write_text("\n".join(self.rules(bench)) + "\n")
        self.time_build()

    @staticmethod
    def rules(bench: Bench) -> Iterable[str]:
        dynare, *arguments = bench.dynare_command("$name", "../$out")
        yield f"rule expand\n  command = cd scenarios && exec {shlex.quote(dynare)} {' '.join(arguments)}"
        for number in range(bench.size):
            name = scenario_name(number)
            includes = f"model/calibration_{number % workloads.GROUPS}.inc model/core.inc model/rule.inc"
            yield f"build build/{name}: expand scenarios/{name} | {includes}\n  name = {name}"

    def time_build(self) -> float:
        return time_process(["ninja"], self.root)

    def time_save(self, edit: Edit) -> float:
        start = time.perf_counter()
        edit.save()
        return time.perf_counter() - start + self.time_build()

    def require_same_outputs(self, fleet: Fleet) -> None:
        for name in map(scenario_name, range(fleet.size)):
            require_same_text(fleet.output / "scenarios" / name, self.root / "build" / name)
