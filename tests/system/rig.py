"""What the daemon's tests add to harness.py: a small project, and a daemon to pause, kill and limit."""

import functools
import os
import signal
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from harness import MODMACRO, MODMACROD, PATIENCE, SystemTest
from wire import Connection, Reply

TRUSTED_AGE = 2  # seconds after which the daemon believes a file's timestamps
ENDLESS = "@#while true\n@#endwhile\n"
NO_STEP_LIMIT = f"--max-steps={10**15}"


def until(condition):
    """Waits for what the daemon does unasked, since asking with `modmacro wait` would help it along."""
    deadline, interval = time.monotonic() + PATIENCE, 0.0005
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("it never happened")
        time.sleep(interval)
        interval = min(interval * 1.1, 0.05)


def let_files_age():
    old_enough = time.time() + TRUSTED_AGE + 0.1
    until(lambda: time.time() > old_enough)


def write_keeping_times(path, text):
    """Leaves the inode, the size and the mtime as they were."""
    before = path.stat()
    assert len(text) == before.st_size
    with path.open("r+") as file:
        file.write(text)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def replace(path, text):
    """Saves in one step, so that a running daemon cannot see half of it."""
    temporary = path.with_name(".saving")
    temporary.write_text(text)
    temporary.rename(path)


def link(path, target):
    """Makes `path` a symbolic link, in one step."""
    temporary = path.with_name(".linking")
    temporary.symlink_to(target)
    temporary.rename(path)


def snapshot(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def identity(path):
    return path.stat().st_ino, path.stat().st_ctime_ns


@functools.cache
def is_sanitized():
    return any(name in MODMACROD.read_bytes() for name in (b"__asan_init", b"__tsan_init"))


class Daemon:
    """A modmacrod that the test started, as /proc shows it."""

    def __init__(self, process):
        self.process, self.pid = process, process.pid
        self.proc = Path(f"/proc/{process.pid}")

    def status(self, field):
        fields = dict(line.split(":", 1) for line in (self.proc / "status").read_text().splitlines())
        return int(fields[field].split()[0])

    def descriptor_count(self):
        return len(os.listdir(self.proc / "fd"))

    def watch_count(self):
        return sum(text.count("inotify wd:") for text in self.read_all("fdinfo/*"))

    def processor_ticks(self):
        return sum(map(int, (self.proc / "stat").read_text().rpartition(")")[2].split()[11:13]))

    def is_idle(self, seconds=0.1):
        """Whether for that long it uses no processor time, and its event loop does not wake."""
        before = self.processor_ticks(), self.status("voluntary_ctxt_switches")
        time.sleep(seconds)
        return before == (self.processor_ticks(), self.status("voluntary_ctxt_switches"))

    def read_all(self, pattern):
        for path in self.proc.glob(pattern):
            with suppress(FileNotFoundError, ProcessLookupError):
                yield path.read_text()

    @contextmanager
    def paused(self):
        self.process.send_signal(signal.SIGSTOP)
        try:
            os.waitid(os.P_PID, self.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    @contextmanager
    def set_to_work(self):
        """Leaves the block once the daemon is deep in the expansion that the block brought about."""
        before = self.processor_ticks()
        yield
        until(lambda: self.processor_ticks() >= before + 10)


class DaemonTest(SystemTest):
    """`scenarios/` holds a.mod and b.mod, which print the word in `self.shared`, and c.mod, alone.

    `self.server` is running, and must be alive or have ended well when the test does.
    """

    def setUp(self):
        super().setUp()
        self.outside = self.scratch / "outside"
        self.outside.mkdir()
        self.shared = self.write("model/shared.inc", self.word("one"))
        self.add_scenarios("ab")
        self.write("scenarios/c.mod", "c\n")
        self.start_daemon()

    def tearDown(self):
        if self.server:
            self.stop_daemon()

    @staticmethod
    def word(word):
        return f'@#define WORD = "{word}"\n'

    def add_scenarios(self, names):
        """More like a.mod. Returns their names."""
        for name in names:
            self.write(f"scenarios/{name}.mod", f'@#include "../model/shared.inc"\n{name} @{{WORD}}\n')
        return [str(name) for name in names]

    # The daemon

    def launch(self, *command):
        with (self.scratch / "log").open("a") as log:
            self.server = Daemon(self.spawn(*command, cwd=self.scratch, stderr=log))

    def start_daemon(self, *flags, under=()):
        """`under` is a command that sets up limits and then execs its arguments."""
        self.launch(*under, MODMACROD, *flags)
        until(lambda: self.server.process.poll() is not None or self.is_listening())
        self.assertIsNone(self.server.process.poll(), self.read(self.scratch / "log"))

    def is_listening(self):
        """Does not connect, which would activate a daemon."""
        with open("/proc/net/unix", errors="replace") as table:
            return any(line.split()[3::4] == ["00010000", str(self.socket)] for line in table)

    def end_daemon(self, number, status):
        process, self.server = self.server.process, None
        process.send_signal(number)
        self.assertEqual(process.wait(PATIENCE), status, self.read(self.scratch / "log")[-2000:])

    def stop_daemon(self):
        self.end_daemon(signal.SIGTERM, 0)

    def kill_daemon(self):
        self.end_daemon(signal.SIGKILL, -signal.SIGKILL)

    def restart_daemon(self, *flags, under=()):
        self.stop_daemon()
        self.start_daemon(*flags, under=under)

    def require(self, command, power):
        if subprocess.run(command, capture_output=True).returncode != 0:
            self.skipTest(f"this user is not allowed {power}")

    def in_namespace(self, script, argument=""):
        """For `under`: runs a script, on "$1", where its mounts and limits are nobody else's."""
        command = ["unshare", "--map-root-user", "--mount", "sh", "-c",
                   f'{script} && shift && exec "$@"', "sh", argument]
        self.require([*command, "true"], "user and mount namespaces")
        return command

    def without_root_powers(self):
        """For `under`: file permissions then bind root too."""
        if os.geteuid() != 0:
            return []
        command = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]
        self.require([*command, "true"], "to drop capabilities")
        return command

    # Asking it

    def call(self, *arguments, **options):
        result = self.json(*arguments, **options)
        return Reply(result.status, result.events(), result.stderr)

    def build(self, *arguments, **options):
        return self.call("build", "scenarios", *arguments, **options)

    def connect(self):
        connection = Connection(self.socket)
        self.addCleanup(connection.close)
        return connection

    def listen(self):
        """A socket where the daemon's would be."""
        listener = socket.socket(socket.AF_UNIX)
        self.addCleanup(listener.close)
        listener.settimeout(PATIENCE)
        listener.bind(str(self.socket))
        listener.listen()
        return listener

    def follow(self):
        """Builds and watches with the kept flags. The connection then tells of each rebuild."""
        connection = self.connect()
        connection.ask(request="build", root=str(self.root), paths=[str(self.root / "scenarios")],
                       keep=False, watch=True, follow=True)
        return connection

    def expansions(self):
        with Connection(self.socket) as connection:
            return connection.ask(request="status").of("daemon")[0]["expansions"]

    def start_endless_build(self, names="c"):
        """Returns the client, which waits for those scenarios."""
        for name in names:
            self.write(f"scenarios/{name}.mod", ENDLESS)
        with self.server.set_to_work():
            return self.spawn_build(NO_STEP_LIMIT)

    def spawn_build(self, *flags):
        return self.spawn(MODMACRO, "build", "scenarios", *flags, stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL)

    @contextmanager
    def watcher_expands(self, count, status=0):
        """The block's changes reach the daemon all at once, and through its watcher alone."""
        before = self.expansions()
        with self.server.paused():
            yield
        self.call("wait", "--quick", status=status)
        self.assertEqual(self.expansions() - before, count)

    def assertBuilds(self, names, *arguments, **options):
        """A build expands just these scenarios."""
        reply = self.build(*arguments, **options)
        self.assertEqual(sorted(reply.statuses), sorted(names))
        self.assertEqual(reply.counts("expanded"), (len(names),))
        return reply

    # What it wrote

    def output(self, name):
        with suppress(FileNotFoundError):
            return self.read(f"build/scenarios/{name}.mod")
        return None

    def outputs(self):
        return sorted(snapshot(self.root / "build/scenarios"))

    def assertOutputs(self, **texts):
        self.assertEqual({name: self.output(name) for name in texts}, texts)

    def assertNoTemporaryFiles(self):
        self.assertEqual(snapshot(self.root / "build/.modmacro/tmp"), {})

    def database(self):
        database, = self.cache.glob("*.db")
        return database

    def watch_lists(self):
        return list(self.state.glob("projects/*.json"))
