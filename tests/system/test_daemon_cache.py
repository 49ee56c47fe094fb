"""The database is only a cache: whatever happens to it, builds are right and nothing is lost."""

import os
import random
import shutil
import sqlite3
from contextlib import closing

from rig import DaemonTest, snapshot


def delete(database):
    shutil.rmtree(database.parent)


def truncate(database):
    for path in database.parent.glob(f"{database.name}*"):
        os.truncate(path, path.stat().st_size // 3)


def empty(database):
    for path in database.parent.glob(f"{database.name}*"):
        os.truncate(path, 0)


def overwrite(database, start=0):
    for path in database.parent.glob(f"{database.name}*"):
        with path.open("r+b") as file:
            file.seek(start)
            file.write(random.Random(0).randbytes(max(path.stat().st_size - start, 0)))


def overwrite_all_but_the_first_page(database):
    overwrite(database, 4096)


def execute(database, script):
    with closing(sqlite3.connect(database)) as connection:
        connection.executescript(script)


class Damage:
    """A subclass says when the damage is done, with `suffer`."""

    def survive(self, damage):
        self.build("--no-watch")
        self.restart_daemon()
        self.write("scenarios/d.mod", "d\n")
        self.build("--no-watch")
        self.suffer(damage)
        self.shared.write_text(self.word("two"))
        (self.root / "scenarios/c.mod").unlink()
        self.write("build/scenarios/b.mod", "mine")
        reply = self.build("--no-watch")
        expected = {"a.mod": b"a two\n", "b.mod": b"b two\n", "b.mod.edited": b"mine", "d.mod": b"d\n"}
        self.assertEqual(snapshot(self.root / "build/scenarios"), expected)
        self.restart_daemon()
        self.build("--no-watch")
        self.assertEqual(snapshot(self.root / "build/scenarios"), expected)
        self.restart_daemon()
        self.assertEqual(self.assertBuilds("").of("diagnostic"), [])
        return reply

    def test_deleted(self):
        self.survive(delete)

    def test_truncated(self):
        self.survive(truncate)

    def test_emptied(self):
        self.survive(empty)

    def test_overwritten_with_noise(self):
        self.survive(overwrite)

    def test_noise_behind_a_good_header(self):
        self.survive(overwrite_all_but_the_first_page)


class WhileRunning(Damage, DaemonTest):
    def suffer(self, damage):
        with self.server.paused():
            damage(self.database())


class WhileStopped(Damage, DaemonTest):
    def suffer(self, damage):
        self.stop_daemon()
        damage(self.database())
        self.start_daemon()

    def test_damage_is_reported(self):
        self.assertIn("cache", self.survive(overwrite).text)

    def test_from_another_version(self):
        reply = self.survive(lambda database: execute(database, "PRAGMA user_version = 999"))
        self.assertIn("cache", reply.text)

    def test_from_another_program(self):
        def supplant(database):
            database.unlink()
            execute(database, "CREATE TABLE recipes (name); PRAGMA user_version = 1")

        self.survive(supplant)

    def test_an_older_copy_is_put_back(self):
        self.build("--no-watch")
        self.suffer(lambda database: shutil.copy(database, self.outside / "old.db"))
        self.shared.write_text(self.word("two"))
        self.build("--no-watch")
        self.shared.write_text(self.word("one"))
        self.suffer(lambda database: shutil.copy(self.outside / "old.db", database))
        self.build()
        self.assertEqual(snapshot(self.root / "build/scenarios"),
                         {"a.mod": b"a one\n", "b.mod": b"b one\n", "c.mod": b"c\n"})

    def test_flipped_bits_neither_crash_nor_mislead(self):
        self.write("scenarios/d.mod", '@#echo "note"\n@{defined(X)} @{exists("x")}\n')
        self.build("--no-watch")
        self.stop_daemon()
        database, expected = self.database(), snapshot(self.root / "build/scenarios")
        good = database.read_bytes()
        used = [offset for offset, byte in enumerate(good) if byte and offset >= 4096]
        for seed in range(25):
            bad, chance = bytearray(good), random.Random(seed)
            for offset in chance.sample(used, 3):
                bad[offset] ^= 1 << chance.randrange(8)
            database.write_bytes(bad)
            with self.subTest(seed=seed):
                self.build("--no-daemon")
                self.assertEqual(snapshot(self.root / "build/scenarios"), expected)


class OutOfReach(DaemonTest):
    def test_locked(self):
        self.build("--no-watch")
        self.stop_daemon()
        with closing(sqlite3.connect(self.database())) as other:
            other.execute("BEGIN EXCLUSIVE")
            self.shared.write_text(self.word("two"))
            self.start_daemon()
            self.assertIn("cache", self.build("--no-watch").text)
            self.assertOutputs(a="a two\n")
        self.shared.write_text(self.word("one"))
        self.restart_daemon()
        self.build()
        self.assertOutputs(a="a one\n")

    def test_its_folder_cannot_be_made(self):
        self.env["XDG_CACHE_HOME"] = str(self.write(self.outside / "file", ""))
        self.restart_daemon()
        self.assertIn("cache", self.build().text)
        with self.watcher_expands(2):
            self.shared.write_text(self.word("two"))


class Contents(DaemonTest):
    def test_it_holds_no_output_text(self):
        self.write("scenarios/c.mod", "a confidential equation\n")
        self.build()
        self.stop_daemon()
        self.assertNotIn(b"confidential", self.database().read_bytes())

    def test_losing_it_rewrites_no_output_and_keeps_the_flags(self):
        self.write("scenarios/c.mod", "@{X}\n")
        self.build("-DX=1")
        self.stop_daemon()
        delete(self.database())
        before = (self.root / "build/scenarios/c.mod").stat().st_ctime_ns
        self.start_daemon()
        self.call("wait")
        self.assertEqual(self.expansions(), 3)
        self.assertEqual((self.root / "build/scenarios/c.mod").stat().st_ctime_ns, before)
