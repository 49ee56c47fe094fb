"""What every system test starts from: a scratch project, and a daemon of its own.

To run one module by hand:
    cd tests/system && MODMACRO_PROGRAMS=../../out/release python3 -m unittest test_expand
"""

from __future__ import annotations

import json
import os
import pty
import re
import select
import shutil
import signal
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping

SOURCE = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("MODMACRO_PROGRAMS", SOURCE / "out" / "release")).resolve()
MODMACRO = PROGRAMS / "modmacro"
MODMACROD = PROGRAMS / "modmacrod"
PATIENCE = 120  # seconds before something that hangs fails its test
SANITIZER_REPORT = re.compile(r"(ERROR|WARNING): \w+Sanitizer|: runtime error: ")

Event = dict[str, Any]


@dataclass
class Result:
    status: int
    stdout: str
    stderr: str

    def events(self, kind: str | None = None) -> list[Event]:
        """The lines of --json, all or of one kind."""
        events = [json.loads(line) for line in self.stdout.split("\n") if line]
        return [event for event in events if kind in (None, event["event"])]

    @property
    def summary(self) -> Event:
        return self.events("summary")[-1]

    @property
    def expanded(self) -> set[str]:
        """The names of the scenarios that were expanded."""
        return {event["name"] for event in self.events("scenario")}

    @property
    def messages(self) -> str:
        """The messages of all diagnostics, a line each."""
        return "\n".join(event["message"] for event in self.events("diagnostic"))


class Screen:
    """The output of a running process, to be waited for piece by piece."""

    def __init__(self, process: subprocess.Popen[bytes], descriptor: int) -> None:
        self.process = process
        self.descriptor = descriptor
        self.text = ""
        self.seen = 0

    def _read(self) -> bool:
        if not select.select([self.descriptor], [], [], PATIENCE)[0]:
            raise AssertionError(f"nothing more came after {self.text!r}")
        try:
            data = os.read(self.descriptor, 65536)
        except OSError:  # a terminal whose other end has closed
            data = b""
        self.text += os.fsdecode(data).replace("\r\n", "\n")
        return bool(data)

    def expect(self, wanted: str) -> str:
        """Waits for `wanted`, and returns what came since the last call, up to its end."""
        while wanted not in self.text[self.seen:]:
            if not self._read():
                raise AssertionError(f"{wanted!r} is not in {self.text[self.seen:]!r}")
        start, self.seen = self.seen, self.text.index(wanted, self.seen) + len(wanted)
        return self.text[start:self.seen]

    def has_come(self, wanted: str) -> bool:
        """Whether `wanted` has been shown by now."""
        while select.select([self.descriptor], [], [], 0)[0] and self._read():
            pass
        return wanted in self.text

    def type(self, text: str) -> None:
        os.write(self.descriptor, os.fsencode(text))

    def finish(self) -> int:
        """Reads to the end, and returns the exit status."""
        while self._read():
            pass
        return self.process.wait(PATIENCE)


class SystemTest(unittest.TestCase):
    """`self.root` is an empty project inside `self.scratch`, and where commands run by default."""

    maxDiff = None

    def setUp(self) -> None:
        self.scratch = Path(tempfile.mkdtemp(prefix="modmacro-")).resolve()
        self.addCleanup(shutil.rmtree, self.scratch, ignore_errors=True)
        self.root = self.scratch / "project"
        self.root.mkdir()
        self.cache = self.scratch / "cache" / "modmacro"
        self.state = self.scratch / "state" / "modmacro"
        self.socket = self.scratch / "socket"
        self.env = {
            **{k: v for k, v in os.environ.items() if k not in ("NO_COLOR", "SOURCE_DATE_EPOCH")},
            "MODMACRO_SOCKET": str(self.socket),
            "XDG_CACHE_HOME": str(self.cache.parent),
            "XDG_STATE_HOME": str(self.state.parent),
            "TERM": "xterm",
        }
        for sanitizer in ("ASAN", "UBSAN", "TSAN"):
            name = f"{sanitizer}_OPTIONS"
            self.env[name] = f"{os.environ.get(name, '')}:log_path={self.scratch}/sanitizer:exitcode=99"
        self.addCleanup(self._check_sanitizers)
        self.addCleanup(self.modmacro, "stop", cwd=self.scratch, status=None)

    def _check_sanitizers(self) -> None:
        for log in [*self.scratch.glob("sanitizer.*"), *self.state.glob("daemon.log*")]:
            text = log.read_text(errors="replace") if log.is_file() else ""
            self.assertIsNone(SANITIZER_REPORT.search(text), text)

    def write(self, name: str | Path, content: str | bytes) -> Path:
        """Writes a file of the project in place, with its folders."""
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(os.fsencode(content))
        return path

    def write_all(self, files: Mapping[str, str | bytes]) -> None:
        for name, content in files.items():
            self.write(name, content)

    def read(self, name: str | Path) -> str:
        return os.fsdecode((self.root / name).read_bytes())

    def execute(self, *command: str | Path, status: int | None = 0, cwd: str | Path = ".",
                env: Mapping[str, str] | None = None, stdin: str = "", **options: Any) -> Result:
        """Runs any program, and asserts its exit status unless that is None.

        `cwd` is taken from the root, `env` is added to the test's, and `options` go to subprocess.run.
        """
        done = subprocess.run(command, cwd=self.root / cwd, env={**self.env, **(env or {})},
                              input=os.fsencode(stdin), capture_output=True, timeout=PATIENCE, **options)
        result = Result(done.returncode, os.fsdecode(done.stdout), os.fsdecode(done.stderr))
        self.assertIsNone(SANITIZER_REPORT.search(result.stderr), result.stderr)
        if status is not None:
            self.assertEqual(result.status, status, f"{command}\n{result.stdout[-2000:]}{result.stderr}")
        return result

    def modmacro(self, *arguments: str | Path, **options: Any) -> Result:
        return self.execute(MODMACRO, *arguments, **options)

    def json(self, command: str, *arguments: str | Path, **options: Any) -> Result:
        return self.modmacro(command, "--json", *arguments, **options)

    def build(self, *arguments: str | Path, **options: Any) -> Result:
        return self.json("build", *arguments, **options)

    def daemon(self) -> Event | None:
        """The `daemon` event, with its pid and count of expansions; None when none runs."""
        return next(iter(self.json("status", cwd=self.scratch).events("daemon")), None)

    def spawn(self, *command: str | Path, env: Mapping[str, str] | None = None,
              **options: Any) -> subprocess.Popen[bytes]:
        """Starts a program in the root, which is ended with the test at the latest."""
        options = {"cwd": self.root, "stdin": subprocess.DEVNULL, **options}
        process = subprocess.Popen(command, env={**self.env, **(env or {})}, **options)
        self.addCleanup(_end, process)
        return process

    def piped(self, *arguments: str | Path, **options: Any) -> Screen:
        """Starts modmacro with both its outputs in one pipe."""
        process = self.spawn(MODMACRO, *arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                             **options)
        assert process.stdout
        return Screen(process, process.stdout.fileno())

    def terminal(self, *arguments: str | Path, **options: Any) -> Screen:
        """Starts modmacro on a pseudo-terminal."""
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        process = self.spawn(MODMACRO, *arguments, stdin=theirs, stdout=theirs, stderr=theirs, **options)
        os.close(theirs)
        return Screen(process, ours)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.send_signal(signal.SIGCONT)
    process.terminate()
    try:
        process.wait(PATIENCE)
    finally:
        process.kill()
        for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
            pipe.close()
