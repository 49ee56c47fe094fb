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
            execute(database, "CREATE TABLE recipes (name); PRAGMA user_version = 2")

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


class Edited(DaemonTest):
    """A user changes rows with sqlite3. Each change alone would hide an edit of the project."""

    def setUp(self):
        super().setUp()
        self.write_all({"scenarios/c.mod": '@#echo "note"\n@{X}\n', "scenarios/d.mod": "@{Y}\n",
                        "scenarios/g.sweep": '@#scenario "d.mod" with Y = 1\n'})
        self.build("--no-watch", "-DX=1")
        self.stop_daemon()

    def test_no_edit_is_believed(self):
        database = self.database()
        good, old = database.read_bytes(), self.outside / "build"
        shutil.copytree(self.root / "build", old)
        self.shared.write_text(self.word("two"))
        expected = snapshot(old / "scenarios") | {"a.mod": b"a two\n", "b.mod": b"b two\n", "c.mod": b"2\n"}
        tables = "file trace list read input diagnostic mention sweep cause about".split()
        for script in (
            *(f"DELETE FROM {table}" for table in tables),
            "DELETE FROM read WHERE path = 'model/shared.inc'",
            "UPDATE read SET path = NULL, hash = NULL",
            "UPDATE read SET id = -id",
            "UPDATE input SET name = 'Z', value = NULL, hash = NULL",
            "UPDATE list SET members = json_remove(members, '$[1]')",
            "UPDATE trace SET reads = NULL, inputs = NULL",
            "UPDATE trace SET reads = (SELECT reads FROM trace WHERE name = 'scenarios/c.mod')",
            "UPDATE trace SET own_values = NULL",
            "UPDATE sweep SET points = replace(points, '1', '2')",
            "ALTER TABLE read DROP COLUMN repeats",
            "ALTER TABLE trace ADD COLUMN mine",
            "DROP TABLE list",
            "CREATE TRIGGER veto BEFORE INSERT ON trace BEGIN SELECT raise(ABORT, 'no'); END",
        ):
            with self.subTest(script):
                database.write_bytes(good)
                shutil.copytree(old, self.root / "build", dirs_exist_ok=True)
                execute(database, script)
                reply = self.build("--no-daemon", "-DX=2")
                self.assertEqual(snapshot(self.root / "build/scenarios"), expected)
                self.assertIn("note", reply.text)
                self.assertNotIn("cache", self.assertBuilds("", "--no-daemon", "-DX=2").text)

    def test_unedited_it_gives_back_a_sweeps_points(self):
        self.write_all({"scenarios/d.mod": "<@{Y}> <@{Z}>\n",
                        "scenarios/g.sweep": '@#scenario "d.mod" as "x" with Y = "a\tb\\n", Z = ""\n'})
        self.build("--no-daemon", "-DX=1")
        point = self.root / "build/scenarios/g.sweep/x/d.mod"
        expected = point.read_text()
        self.assertIn("<a\tb\\n> <>", expected)
        self.assertBuilds("", "--no-daemon", "-DX=1")
        point.unlink()
        self.assertEqual(self.build("--no-daemon", "-DX=1").counts("expanded"), (1,))
        self.assertEqual(point.read_text(), expected)

    def test_unedited_it_gives_back_points_that_fill_several_rows(self):
        self.write_all({"scenarios/d.mod": "@{Y} @{length(Z)}\n",
                        "scenarios/g.sweep": f'@#for y in 1:200\n@#scenario "d.mod" with Y = y, '
                                             f'Z = "{"z" * 2000}"\n@#endfor\n'})
        self.build("--no-daemon", "-DX=1")
        with closing(sqlite3.connect(self.database())) as connection:
            self.assertGreater(connection.execute("SELECT count(*) FROM sweep").fetchone()[0], 2)
        expected = snapshot(self.root / "build/scenarios")
        self.assertBuilds("", "--no-daemon", "-DX=1")
        self.assertEqual(snapshot(self.root / "build/scenarios"), expected)

    def test_unedited_it_gives_back_the_messages(self):
        reply = self.assertBuilds("", "--no-daemon", "-DX=1")
        self.assertEqual([(event["severity"], event["message"]) for event in reply.of("diagnostic")],
                         [("note", "note")])


class OutOfReach(DaemonTest):
    def test_a_users_open_query_holds_up_nothing_and_loses_nothing(self):
        self.build("--no-watch")
        with closing(sqlite3.connect(self.database())) as user:
            user.execute("BEGIN")
            user.execute("SELECT * FROM includes").fetchone()
            self.add_scenarios("de")
            self.assertIn("locked", self.assertBuilds("de", "--no-watch").text)
            self.shared.write_text(self.word("two"))
            self.assertBuilds("abde", "--no-watch")
            self.assertOutputs(a="a two\n", e="e two\n")
        self.assertBuilds("", "--no-watch")
        self.restart_daemon()
        self.assertBuilds("", "--no-watch")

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
