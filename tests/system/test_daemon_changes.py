"""Every way in which files and trees change, noticed in every way that the daemon has."""

import mmap
import os
import shutil
import subprocess
import time
from contextlib import contextmanager

from rig import TRUSTED_AGE, DaemonTest, let_files_age, link, replace, until, write_keeping_times


def save_in_place(path, text):
    path.write_text(text)


def save_as_vim_does(path, text):
    backup = path.rename(f"{path}~")
    path.write_text(text)
    backup.unlink()


def save_by_deleting_first(path, text):
    path.unlink()
    path.write_text(text)


def save_through_a_mapping(path, text):
    with path.open("r+b") as file, mmap.mmap(file.fileno(), 0) as mapping:
        mapping[:] = text.encode()


def save_twice_in_one_tick(path, text):
    write_keeping_times(path, text.upper())
    write_keeping_times(path, text)


SAVES = (save_in_place, replace, save_as_vim_does, save_by_deleting_first, write_keeping_times,
         save_through_a_mapping, save_twice_in_one_tick)


class Changes:
    """The cases. A subclass says how a change is noticed, with `begin` and `expands`."""

    def c_includes(self, name):
        self.write("scenarios/c.mod", f'@#include "{name}"\n')

    def assertFollowsSaves(self, path):
        """A later save shows that the daemon now looks at the right file."""
        with self.expands(1):
            path.write_text("later\n")
        self.assertOutputs(c="later\n")

    def test_each_kind_of_save(self):
        self.begin()
        for number, save in enumerate(SAVES * 2):
            with self.subTest(save.__name__):
                with self.expands(2):
                    save(self.shared, self.word(f"{number:03}"))
                self.assertOutputs(a=f"a {number:03}\n", b=f"b {number:03}\n")

    def test_a_missing_include_appears_in_folders_that_did_not_exist(self):
        self.c_includes("../x/y/z.inc")
        self.begin(status=1)
        with self.expands(1):
            include = self.write("x/y/z.inc", "found\n")
        self.assertFollowsSaves(include)
        with self.expands(1, status=1):
            shutil.rmtree(self.root / "x")

    def test_a_file_appears_earlier_in_the_search_order_and_goes_again(self):
        self.write("modmacro.flags", "-Iearly\n-Ilate\n")
        self.write("late/x.inc", "late\n")
        self.c_includes("x.inc")
        self.begin()
        for folder in ("early", "scenarios"):
            with self.expands(1):
                shadow = self.write(f"{folder}/x.inc", "shadow\n")
            self.assertOutputs(c="shadow\n")
            with self.expands(1):
                shadow.unlink()
            self.assertOutputs(c="late\n")

    def test_an_include_appears_in_another_letter_case(self):
        self.c_includes("x.inc")
        self.begin(status=1)
        with self.expands(0, status=1):
            self.write("scenarios/unrelated.inc", "")
        with self.expands(1):
            self.write("scenarios/X.INC", "upper\n")
        self.assertOutputs(c="upper\n")
        with self.expands(1, status=1):
            self.write("scenarios/X.inc", "ambiguous\n")

    def test_the_flags_file_appears_changes_and_goes(self):
        self.write("scenarios/c.mod", "@{defined(X) && X == 2}\n")
        self.begin()
        for flags, expansions, text in (("-DX=1\n", 1, "false\n"), ("-DX=2\n", 1, "true\n"),
                                        ("# why\n-DX=2\n", 0, "true\n")):
            with self.expands(expansions):
                self.write("modmacro.flags", flags)
            self.assertOutputs(c=text)
        with self.expands(1):
            (self.root / "modmacro.flags").unlink()
        self.assertOutputs(c="false\n")

    def test_the_flags_file_excludes_a_scenario(self):
        self.write("modmacro.flags", "")
        self.begin()
        with self.expands(0):
            self.write("modmacro.flags", "--exclude c.mod\n")
        self.assertOutputs(c=None)

    def test_a_folder_of_includes_is_renamed_and_comes_back(self):
        self.begin()
        with self.expands(2, status=1):
            away = self.shared.parent.rename(self.root / "away")
        with self.expands(2):
            away.rename(self.shared.parent)
        with self.expands(2):
            self.shared.write_text(self.word("two"))
        self.assertOutputs(a="a two\n")

    def test_an_ancestor_of_an_include_outside_the_root_is_replaced(self):
        include = self.write(self.outside / "x/y/z.inc", "old\n")
        self.c_includes(include)
        self.begin()
        with self.expands(1):
            self.outside.rename(self.scratch / "former")
            self.write(include, "new\n")
        self.assertOutputs(c="new\n")
        self.assertFollowsSaves(include)

    def test_a_folder_of_scenarios_is_filled_renamed_and_deleted(self):
        self.begin()
        with self.expands(2):
            self.write("scenarios/new/d.mod", "d\n")
            self.write("scenarios/new/deeper/e.mod", "e\n")
        with self.expands(2):
            moved = (self.root / "scenarios/new").rename(self.root / "scenarios/moved")
        with self.expands(1):
            self.write(moved / "deeper/f.mod", "f\n")
        self.assertEqual(self.outputs()[3:], ["moved/d.mod", "moved/deeper/e.mod", "moved/deeper/f.mod"])
        with self.expands(0):
            shutil.rmtree(moved)
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])

    def test_the_built_folder_is_replaced(self):
        self.begin()
        with self.expands(1):
            shutil.rmtree(self.root / "scenarios")
            entry = self.write("scenarios/c.mod", "new\n")
        self.assertOutputs(a=None, b=None, c="new\n")
        self.assertFollowsSaves(entry)

    def test_the_root_is_replaced_by_a_copy(self):
        self.begin()
        with self.expands(1):
            shutil.copytree(self.root.rename(self.scratch / "former"), self.root)
            entry = self.write("scenarios/c.mod", "new\n")
        self.assertOutputs(c="new\n")
        self.assertFollowsSaves(entry)
        self.assertEqual((self.scratch / "former/build/scenarios/c.mod").read_text(), "c\n")

    def test_each_hop_of_a_chain_of_links_is_retargeted(self):
        for name in ("v1/x.inc", "v2/x.inc", "v2/y.inc"):
            self.write(self.outside / name, f"{name}\n")
        link(self.outside / "current", "v1")
        link(self.root / "model/link.inc", self.outside / "current/x.inc")
        self.c_includes("../model/link.inc")
        self.begin()
        with self.expands(1):
            link(self.outside / "current", "v2")
        self.assertOutputs(c="v2/x.inc\n")
        with self.expands(1):
            link(self.root / "model/link.inc", self.outside / "current/y.inc")
        self.assertOutputs(c="v2/y.inc\n")
        self.assertFollowsSaves(self.outside / "v2/y.inc")

    def test_a_folder_becomes_a_link_to_an_equal_one(self):
        self.c_includes("../lib/x.inc")
        self.write("lib/x.inc", '@#include "../y.inc"\n')
        self.write("y.inc", "inside\n")
        self.write(self.outside / "y.inc", "outside\n")
        self.begin()
        with self.expands(1):
            link(self.root / "lib", (self.root / "lib").rename(self.outside / "lib"))
        self.assertOutputs(c="outside\n")

    def test_the_target_of_a_dangling_link_appears(self):
        link(self.root / "scenarios/x.inc", self.outside / "x.inc")
        self.c_includes("x.inc")
        self.begin(status=1)
        self.assertFollowsSaves(self.outside / "x.inc")

    def test_a_scenario_that_is_a_link_follows_its_target(self):
        link(self.root / "scenarios/c.mod", self.write(self.outside / "real.mod", "real\n"))
        self.begin()
        self.assertFollowsSaves(self.outside / "real.mod")

    def test_loops_of_links(self):
        link(self.root / "scenarios/up", "..")
        link(self.root / "scenarios/x.inc", "y.inc")
        link(self.root / "scenarios/y.inc", "x.inc")
        self.c_includes("x.inc")
        self.assertRegex(self.begin(status=1).messages("error"), "x.inc.*symbolic links")
        with self.expands(1):
            replace(self.root / "scenarios/y.inc", "mended\n")
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])

    def test_a_fifo_a_device_and_a_folder_as_an_include(self):
        for number, make in enumerate((os.mkfifo, os.mkdir, lambda path: path.symlink_to("/dev/zero"))):
            special = self.root / f"scenarios/special{number}"
            make(special)
            self.c_includes(special.name)
            self.assertIn(special.name, self.begin(status=1).messages("error"))
            with self.expands(1):
                special.rename(self.outside / special.name)
                special.write_text(f"{number}\n")
            self.assertOutputs(c=f"{number}\n")

    def test_a_fifo_named_like_a_scenario_does_not_hang_the_scan(self):
        self.begin()
        with self.expands(0):
            os.mkfifo(self.root / "scenarios/pipe.mod")

    def test_awkward_names(self):
        names = ["a b", "line\nbreak", "#1", "$HOME", "it's", 'q"\\', "%s", "-x", "*?[", "\U0010ffe9",
                 os.fsdecode(b"caf\xe9"), "n" * 250]
        for name in names:
            self.write(f"scenarios/{name}/x{name}.mod", '@#include "x.inc"\n')
            self.write(f"scenarios/{name}/x.inc", "old\n")
        self.begin()
        with self.expands(len(names)):
            for name in names:
                self.write(f"scenarios/{name}/x.inc", "new\n")
        self.assertEqual([self.output(f"{name}/x{name}") for name in names], ["new\n"] * len(names))
        self.restart_daemon()
        self.assertBuilds("")
        self.call("clean")
        self.assertEqual(self.outputs(), [])


class SeenByTheWatcher(Changes, DaemonTest):
    def begin(self, status=0):
        return self.build(status=status)

    def expands(self, count, status=0):
        return self.watcher_expands(count, status)

    def test_a_checkout_of_thousands_of_files_is_one_rebuild(self):
        def git(*arguments):
            subprocess.run(["git", "-c", "user.name=test", "-c", "user.email=test@example.org", *arguments],
                           cwd=self.root, env={**self.env, "GIT_CONFIG_GLOBAL": os.devnull}, check=True,
                           capture_output=True)

        git("init")
        for word, numbers in (("old", range(1500)), ("new", range(500, 2000))):
            shutil.rmtree(self.root / "scenarios/many", ignore_errors=True)
            for number in numbers:
                self.write(f"scenarios/many/{number // 100}/{number}.mod", f"{word} @{{{number % 7}}}\n")
            git("add", "scenarios")
            git("commit", "-m", word)
        self.begin()
        git("checkout", "HEAD~")
        self.call("wait", "--quick")
        self.assertEqual(len(self.outputs()), 1503)
        self.assertEqual([self.output(f"many/{number // 100}/{number}") for number in range(1500)],
                         [f"old {number % 7}\n" for number in range(1500)])
        with self.expands(1500):
            git("checkout", "-")

    def test_a_file_that_is_still_being_written_is_built_once_it_is_whole(self):
        self.begin()
        with (self.root / "scenarios/c.mod").open("w") as file:
            file.write("@#if true\n")
            file.flush()
            self.call("wait", "--quick", status=None)
            file.write("whole\n@#endif\n")
        until(lambda: self.output("c") == "whole\n")

    def test_a_broken_flags_file_is_reported_until_it_is_mended(self):
        self.begin()
        replace(self.root / "modmacro.flags", "--no-such-flag\n")
        replace(self.shared, self.word("two"))
        reply = self.call("wait", "--quick", status=None)
        self.assertNotEqual(reply.status, 0)
        self.assertIn("no-such-flag", reply.text)
        replace(self.root / "modmacro.flags", "")
        self.call("wait", "--quick")
        self.assertOutputs(a="a two\n")

    def test_a_deleted_root_is_not_made_again(self):
        self.begin()
        with self.server.paused():
            shutil.rmtree(self.root)
        until(lambda: not self.call("status", cwd=self.outside).of("watched"))
        self.assertFalse(self.root.exists())
        self.root.mkdir()
        entry = self.write("scenarios/c.mod", "new\n")
        self.begin()
        self.assertFollowsSaves(entry)

    def test_a_renamed_root_is_built_under_its_new_name(self):
        self.begin()
        former, self.root = self.root, self.root.rename(self.scratch / "renamed")
        self.begin()
        self.assertFollowsSaves(self.root / "scenarios/c.mod")
        self.assertEqual(self.outputs(), ["a.mod", "b.mod", "c.mod"])
        self.assertFalse(former.exists())

    def test_what_was_unreadable_is_made_readable(self):
        self.restart_daemon(under=self.without_root_powers())
        for path in (self.shared, self.shared.parent):
            path.chmod(0)
            reply = self.build(status=None)
            self.assertNotEqual(reply.status, 0)
            self.assertRegex(reply.text, "model.*Permission denied")
            path.chmod(0o755)
            self.call("wait", "--quick")
            self.assertOutputs(a="a one\n")

    def test_an_unreadable_folder_does_not_make_its_outputs_orphans(self):
        self.restart_daemon(under=self.without_root_powers())
        folder = self.write("scenarios/private/d.mod", "d\n").parent
        self.begin()
        folder.chmod(0)
        reply = self.build(status=None)
        folder.chmod(0o755)
        self.assertRegex(reply.text, "private.*Permission denied")
        self.assertEqual(self.output("private/d"), "d\n")


class SeenByABuild(Changes, DaemonTest):
    def begin(self, status=0):
        return self.build("--no-watch", status=status)

    @contextmanager
    def expands(self, count, status=0):
        yield
        self.assertEqual(self.begin(status).counts("expanded"), (count,))


class SeenAfterARestart(SeenByABuild):
    @contextmanager
    def expands(self, count, status=0):
        self.stop_daemon()
        with super().expands(count, status):
            yield
            self.start_daemon()


class OldFiles(DaemonTest):
    """Young files are always hashed. These are old enough for their timestamps to be believed."""

    def test_a_build_sees_what_no_event_tells(self):
        names = [save.__name__ for save in SAVES] + ["hard_link", "dirty_page"]
        files = {name: self.write(f"model/{name}.inc", "old\n") for name in names}
        for name in names:
            self.write(f"scenarios/{name}.mod", f'@#include "../model/{name}.inc"\n')
        os.link(files["hard_link"], self.outside / "link")
        with files["dirty_page"].open("r+b") as file, mmap.mmap(file.fileno(), 0) as mapping:
            mapping[:] = b"old\n"
            self.build("--no-watch")
            let_files_age()
            self.assertBuilds("", "--no-watch")

            for save in SAVES:
                save(files[save.__name__], "new\n")
            (self.outside / "link").write_text("new\n")
            write_keeping_times(self.root / "build/scenarios/c.mod", "x\n")
            times = (self.root / "scenarios").stat()
            self.write("scenarios/added.mod", "new\n")
            os.utime(self.root / "scenarios", ns=(times.st_atime_ns, times.st_mtime_ns))
            self.assertBuilds([*names[:-1], "c", "added"], "--no-watch")
            self.assertOutputs(c="c\n", **dict.fromkeys(names[:-1], "new\n"))

            mapping[:] = b"new\n"  # The page is dirty already, so this changes no timestamp.
            self.assertBuilds(["dirty_page"], "--no-watch", "--rehash")

    def test_a_file_appears_where_an_old_folder_had_none(self):
        """--check warns of NAME.m beside NAME.mod. Each way to make one has a folder of its own."""
        def plainly(script):
            script.write_text("")

        def keeping_times(script):
            times = script.parent.stat()
            script.write_text("")
            os.utime(script.parent, ns=(times.st_atime_ns, times.st_mtime_ns))

        def by_swapping_folders(script):
            script.parent.rename(self.outside / "former")
            spare.rename(script.parent)

        def after_a_build_saw_the_folder_change(script):
            script.with_name("other.txt").write_text("")
            self.assertBuilds("", *flags)
            script.write_text("")

        def while_the_daemon_is_down(script):
            self.kill_daemon()
            script.write_text("")
            self.start_daemon()

        ways = (plainly, keeping_times, by_swapping_folders, after_a_build_saw_the_folder_change,
                while_the_daemon_is_down)
        flags = "--check", "--no-watch"
        shutil.rmtree(self.root / "scenarios")
        for way in ways:
            self.write(f"scenarios/{way.__name__}/m.mod", "var y;\nmodel;\ny = 0;\nend;\n")
        spare = shutil.copytree(self.root / "scenarios/plainly", self.outside / "spare")
        (spare / "m.m").write_text("")
        self.assertEqual(self.build(*flags).messages("warning"), "")
        let_files_age()
        for way in ways:
            with self.subTest(way.__name__):
                self.assertBuilds("", *flags)
                script = self.root / "scenarios" / way.__name__ / "m.m"
                way(script)
                self.assertIn("the .m file of that name", self.build(*flags).messages("warning"))
                script.unlink()
                self.assertEqual(self.build(*flags).messages("warning"), "")

    def test_a_young_file_is_not_trusted_to_its_timestamps(self):
        with self.shared.open("r+b") as file, mmap.mmap(file.fileno(), 0) as mapping:
            mapping[:] = self.word("two").encode()
            self.build("--no-watch")
            if time.time() - self.shared.stat().st_ctime > TRUSTED_AGE:
                self.skipTest("the machine is too slow to build a file while it is young")
            mapping[:] = self.word("six").encode()
        self.assertBuilds("ab", "--no-watch")
        self.assertOutputs(a="a six\n")

    def test_a_watched_project_is_verified_all_the_same(self):
        os.link(self.shared, self.outside / "link")
        self.build()
        for word, command in (("two", "build"), ("six", "wait")):
            (self.outside / "link").write_text(self.word(word))
            self.call(command)
            self.assertOutputs(a=f"a {word}\n")
