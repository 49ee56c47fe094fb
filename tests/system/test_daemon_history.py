"""Which files are scenarios, points and companions does not depend on history.

A seeded random walk, like test_daemon_walk.py and set by the same variables, over files that include,
sweep and name each other. No scenario fails, so the whole output folder equals a clean build's.
"""

import os
import random
import shutil

from rig import DaemonTest, link, snapshot

STEPS = int(os.environ.get("MODMACRO_WALK_STEPS", 300)) // 2
SEED = int(os.environ.get("MODMACRO_WALK_SEED", 1))

FOLDERS = ("scenarios", "scenarios", "scenarios/sub", "model")
MODELS = ("m0.mod", "m1.mod", "m2.mod", "n0.mod", "n1.dyn")
NAMES = (*MODELS * 2, "f0.inc", "f1.inc", "g.sweep", "data.csv", "helper.m", "table.bin")
PREFIXES = ("", "", "", "sub/", "../", "../model/", "../scenarios/")
FLAGS = ("-Imodel", "-Iscenarios/sub", "--exclude m0.mod", "--exclude sub", "--scenario m1.mod",
         "--companion *.bin", "-DP=7")


class History(DaemonTest):
    def setUp(self):
        super().setUp()
        self.chance, self.history = random.Random(SEED), []
        for name in "ab":
            (self.root / f"scenarios/{name}.mod").unlink()

    def mention(self, names):
        return self.chance.choice(PREFIXES) + self.chance.choice(names)

    def model_line(self):
        return self.chance.choice((
            f'@#if false\n@#include "{self.mention((*MODELS, "f0.inc", "f1.inc"))}"\n@#endif\n',
            f'@#if false\n@#import "{self.mention(MODELS)}"\n@#endif\n',
            f'@#if false\n@#include "{self.mention("mn")}" + X + ".mod"\n@#endif\n',
            f"load('{self.mention(['table.bin'])}');\n",
            f"addpath('{self.chance.choice(('sub', '../model'))}');\n"))

    def sweep_line(self, number):
        model = self.mention(MODELS)
        return f'@#if exists("{model}")\n@#scenario "{model}" with P = {number}\n@#endif\n'

    def text(self, name):
        if name.endswith(".sweep"):
            return "".join(map(self.sweep_line, self.chance.sample(range(5), 4)))
        lines = [self.model_line() for _ in range(self.chance.randrange(3))]
        return f"{self.chance.random()}\n@#ifdef P\n@{{P}}\n@#endif\n" + "".join(lines)

    def any_place(self):
        path = self.root / self.chance.choice(FOLDERS) / self.chance.choice(NAMES)
        path.parent.mkdir(exist_ok=True)
        return path

    def save(self, path):
        path.unlink(missing_ok=True)
        path.write_text(self.text(path.name))

    def delete(self, path):
        path.unlink(missing_ok=True)

    def move(self, path):
        target = self.any_place().with_name(path.name)
        if path.exists():
            path.rename(target)

    def make_link(self, path):
        link(path, self.write(self.outside / f"{self.chance.randrange(3)}{path.name}", self.text(path.name)))

    def swap_folders(self, _):
        first, second = self.root / "model", self.root / "scenarios/sub"
        first.mkdir(exist_ok=True)
        second.mkdir(exist_ok=True)
        spare = first.rename(self.outside / "spare")
        second.rename(first)
        spare.rename(second)

    def write_flags(self, _):
        self.write("modmacro.flags", "\n".join(self.chance.sample(FLAGS, self.chance.randrange(4))))

    def delete_flags(self, _):
        self.delete(self.root / "modmacro.flags")

    def change(self):
        weights = {self.save: 10, self.delete: 8, self.move: 3, self.make_link: 1, self.swap_folders: 0.5,
                   self.write_flags: 1.5, self.delete_flags: 0.5}
        change, path = self.chance.choices(list(weights), list(weights.values()))[0], self.any_place()
        self.history.append(f"{change.__name__} {path.relative_to(self.root)}")
        change(path)

    def contents(self, folder):
        return {(name, text) for name, text in snapshot(folder).items() if not name.startswith(".")}

    def take_a_step(self):
        if self.chance.random() < 0.05:
            self.history.append("restart")
            self.restart_daemon()
        with self.server.paused():
            for _ in range(self.chance.choice((1, 1, 3))):
                self.change()
        status = self.call("wait", "--quick", status=None).status
        clean = self.scratch / "clean"
        self.build("--no-daemon", "-o", clean / "build", status=status,
                   env={"XDG_CACHE_HOME": str(clean), "XDG_STATE_HOME": str(clean)})
        self.assertEqual(self.contents(self.root / "build") ^ self.contents(clean / "build"), set())
        shutil.rmtree(clean)

    def test_a_watched_project_equals_a_clean_build(self):
        self.build()
        for number in range(STEPS):
            try:
                self.take_a_step()
            except AssertionError as failure:
                self.fail(f"at step {number} of seed {SEED}, after {self.history[-6:]}: {failure}")
