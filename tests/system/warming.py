"""What the tests of warm solvers share: all that a call has left, and who made each run."""

import json
import re
import shutil
from pathlib import Path
from typing import Any, NamedTuple

from harness import Result
from solving import VerdictTest

# These hold the time at which they were made, or bytes that Dynare leaves to chance.
UNREPEATABLE = (".mat", ".log", ".cod")
TIMES = re.compile(r"(time ?:) .*")


class Maker(NamedTuple):
    """The process that made a run."""

    is_warm: bool
    process: int


class WarmTest(VerdictTest):
    def setUp(self) -> None:
        super().setUp()
        self.env["HOME"] = str(self.scratch)
        self.cache.mkdir(parents=True)
        self.journal = self.cache.parent / "journal"  # in the user's cache, which is not traced
        self.env["JOURNAL"] = str(self.journal)

    def makers(self) -> list[Maker]:
        """Of the runs since the last call. Each adds "warm" or "cold" and its process to the journal."""
        lines = self.journal.read_text().splitlines() if self.journal.exists() else []
        self.journal.unlink(missing_ok=True)
        return [Maker(way == "warm", int(process)) for way, process in map(str.split, lines)]

    def warmth(self) -> list[bool]:
        return [maker.is_warm for maker in self.makers()]

    def left(self, result: Result) -> dict[str, Any]:
        """The statuses and verdicts, and the lines of each log, summary and record."""
        build = self.root / "build"
        state: dict[str, Any] = {
            event["name"]: [event.get(key) for key in ("status", "verdict", "message", "exit_status")]
            for event in result.events("run")}
        for path in [*build.rglob("*.log"), *build.rglob("*.summary.json")]:
            state[str(path.relative_to(build))] = TIMES.sub(r"\1", path.read_text()).splitlines()
        for path in build.glob(".modmacro/runs/**/*.runs"):
            state[path.name] = sorted(line for text in standing_lines(path.read_text())
                                      for line in record_lines(text))
        return state

    def start_afresh(self) -> None:
        self.modmacro("stop")
        shutil.rmtree(self.root / "build")

    def processes(self) -> list[int]:
        """The solvers that work in the output folder."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            try:
                if (process / "cwd").readlink().is_relative_to(self.root / "build"):
                    found.append(int(process.name))
            except OSError:
                pass
        return found


def standing_lines(records: str) -> list[str]:
    """Those after the head, without the record that the end of a quick run has cancelled."""
    return records.partition("\n")[2].rpartition("\ninstead\n")[2].splitlines()


def record_lines(line: str) -> list[str]:
    if line.startswith("{"):
        return [f"{key} {value}" for key, value in json.loads(line).items()
                if key not in ("id", "started", "seconds")]
    if line.startswith("u\t"):
        return line.split("/")
    if line.count("\t") < 4:
        return [line]
    kind, first, second, _, path = line.split("\t")
    hashes = "" if kind == "p" and path.endswith(UNREPEATABLE) else f"{first} {second}"
    return [f"{kind} {path} {hashes}"]
