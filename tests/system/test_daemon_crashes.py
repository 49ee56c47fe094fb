"""After kill -9 at any moment no output is torn, and the next build leaves no trace of the crash."""

import itertools
import shutil
import subprocess

from harness import MODMACRO
from rig import DaemonTest, replace, snapshot, until

WRITING_CALLS = ("mkdir", "mkdirat", "write", "writev", "rename", "renameat", "renameat2", "linkat",
                 "unlink", "unlinkat")


class Crashes(DaemonTest):
    def texts(self, word, names):
        return {f"{name}.mod": f"{name} {word}\n".encode() for name in names}

    def assertRecovers(self, names, words):
        """Each output is from before or after the crash, and both are known as modmacro's own."""
        folder = self.root / "build/scenarios"
        for name, text in snapshot(folder).items():
            self.assertIn(text, [self.texts(word, names).get(name, b"c\n") for word in words])
        self.shared.write_text(self.word("next"))
        self.assertEqual(self.build("--no-daemon").messages("warning"), "")
        self.assertEqual(snapshot(folder), self.texts("next", names))
        self.assertNoTemporaryFiles()

    def build_killed_at(self, call, number):
        """Runs a build that is killed on entering that system call. False if it never got so far."""
        log = self.scratch / "strace.log"
        subprocess.run(["strace", "-f", "-o", log, f"--trace=?{call}",
                        f"--inject=?{call}:signal=KILL:when={number}",
                        MODMACRO, "build", "scenarios", "--no-daemon", "-j1", "-q"],
                       cwd=self.root, env={**self.env, "ASAN_OPTIONS": "detect_leaks=0"}, capture_output=True)
        return "killed by SIGKILL" in log.read_text()

    def crash_at_every_write(self, prepare):
        self.require(["strace", "true"], "tracing processes")
        self.stop_daemon()
        crashes = 0
        for call in WRITING_CALLS:
            for number in itertools.count(1):
                prepare()
                (self.root / "scenarios/c.mod").unlink(missing_ok=True)
                self.shared.write_text(self.word("two"))
                if not self.build_killed_at(call, number):
                    break
                crashes += 1
                with self.subTest(call=call, number=number):
                    self.assertRecovers("ab", ("one", "two"))
        self.assertGreater(crashes, 4)

    def test_at_every_write_of_a_first_build(self):
        self.crash_at_every_write(lambda: shutil.rmtree(self.root / "build", ignore_errors=True))

    def test_at_every_write_of_a_rebuild(self):
        def prepare():
            self.shared.write_text(self.word("one"))
            self.write("scenarios/c.mod", "c\n")
            self.build("--no-daemon")

        self.crash_at_every_write(prepare)

    def test_in_the_middle_of_many_outputs(self):
        (self.root / "scenarios/c.mod").unlink()
        names = ["a", "b", *self.add_scenarios(range(300))]
        for name in names[::75]:
            self.shared.write_text(self.word("one"))
            self.build()
            replace(self.shared, self.word("two"))
            until(lambda: self.output(name) == f"{name} two\n")
            self.kill_daemon()
            self.assertRecovers(names, ("one", "two"))
            self.start_daemon()

    def test_a_torn_manifest_keeps_its_whole_entries(self):
        self.build("--no-watch")
        self.stop_daemon()
        manifest = self.root / "build/.modmacro/manifest"
        manifest.write_bytes(manifest.read_bytes() + manifest.read_bytes().splitlines()[-1][:20])
        for word in ("two", "six"):
            self.shared.write_text(self.word(word))
            self.assertEqual(self.build("--no-daemon").messages("warning"), "")
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])
