"""What the tests of `run` share: a stand-in solver whose runs they can count, hold and fail."""

import json
import os
import select

from harness import PATIENCE, SystemTest

# It obeys words in the model, each on a line of its own.
SOLVER = """\
#!/bin/sh
here=$(dirname "$0")
name=$(basename "$1" .mod)
echo "start $name" >> "$here/journal"
echo "solving $name"
mkdir -p "$name" && cp "$1" "$name/result"
if grep -qx STUBBORN "$1"; then trap '' TERM; fi
if grep -qx GRACEFUL "$1"; then trap 'exit 0' TERM; fi
if grep -qx HOLD "$1"; then
    (exec 3> "$here/alive"; echo "$name" >&3; read -r _ < "$here/gate") &
    wait
fi
echo "end $name" >> "$here/journal"
if grep -qx FAIL "$1"; then echo "no solution" >&2; exit 7; fi
"""


class RunTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.env.pop("DISPLAY", None)
        self.env.pop("WAYLAND_DISPLAY", None)
        self.solver = ["--", str(self.program("solve", SOLVER)), "{file}"]
        for fifo in "gate", "alive":
            os.mkfifo(self.scratch / "bin" / fifo)
        self.gate = os.open(self.scratch / "bin/gate", os.O_RDWR)
        self.alive = os.open(self.scratch / "bin/alive", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, self.gate)
        self.addCleanup(os.close, self.alive)
        self.writer = os.open(self.scratch / "bin/alive", os.O_WRONLY)
        self.addCleanup(lambda: self.writer is None or os.close(self.writer))

    def program(self, name, text):
        """An executable, first on the PATH."""
        path = self.write(self.scratch / "bin" / name, text)
        path.chmod(0o755)
        self.env["PATH"] = f"{path.parent}:{self.env['PATH']}"
        return path

    def run_json(self, *arguments, **options):
        return self.json("run", *arguments, *self.solver, **options)

    def solved(self, *arguments, **options):
        return names(self.run_json(*arguments, **options), "solved")

    def journal(self):
        """The starts and ends of the solver since the last call."""
        path = self.scratch / "bin/journal"
        lines = path.read_text().splitlines() if path.exists() else []
        path.unlink(missing_ok=True)
        return lines

    def alive_read(self):
        self.assertTrue(select.select([self.alive], [], [], PATIENCE)[0])
        return os.read(self.alive, 1)

    def await_held(self):
        """Waits for the solver of a model with HOLD, and returns its name."""
        name = b""
        while not name.endswith(b"\n"):
            name += self.alive_read()
        return name.decode().strip()

    def release(self, count=1):
        os.write(self.gate, b"\n" * count)

    def await_all_gone(self):
        """Waits until the children of all held solvers have ended."""
        os.close(self.writer)
        self.writer = None
        self.assertEqual(self.alive_read(), b"")

    def record(self, name):
        return json.loads(self.read(f"build/.modmacro/runs/{name}.json"))

    def edit_record(self, name, **fields):
        self.write(f"build/.modmacro/runs/{name}.json", json.dumps({**self.record(name), **fields}))


def names(result, status):
    return [event["name"] for event in result.events("run") if event["status"] == status]


def outcomes(result):
    return {event["name"]: event["status"] for event in result.events("run")}
