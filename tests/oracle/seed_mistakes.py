#!/usr/bin/env python3
"""Measure the model checker against Dynare's preprocessor, on models that Dynare accepts.

usage: seed_mistakes.py MODMACRO FILE... [--count N] [--seed N]

First, no model may get an error. Then mistakes are put into copies of the models, one at a time: a
misspelt name, a dropped parenthesis or a dropped equation, in a model block of the FILE itself. Of
those that Dynare rejects, it counts the ones that modmacro finds, the first two kinds only when an
error lies within the spoilt statement. $DYNARE_PREPROCESSOR names the preprocessor.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

NOT_CODE = re.compile(r"(?s:/\*.*?\*/)|//.*|%.*|^[ \t]*@#(?:.*\\\\\s*\n)*.*|@\{.*?\}|'.*?'", re.M)
BLOCK = re.compile(r"^[ \t]*model\b[^;]*;(.*?)\bend\s*;", re.M | re.S)
TARGETS = {"name": r"(?<![\w.])[A-Za-z]\w*", "parenthesis": r"[()]", "equation": r"(?s)\S.*"}


class Trial:
    """Runs both programs on a text that stands in for a model file."""

    def __init__(self, modmacro: str, scratch: str) -> None:
        self.modmacro = modmacro
        self.file = Path(scratch, "trial.mod")

    def run(self, command: list[str], model: Path, text: str) -> subprocess.CompletedProcess[bytes]:
        self.file.write_bytes(text.encode("latin-1"))
        return subprocess.run([*command, f"-I{model.parent}"], cwd=self.file.parent,
                              stdin=subprocess.DEVNULL, capture_output=True)

    def dynare_accepts(self, model: Path, text: str) -> bool:
        # Dynare counts equations only in its transform pass.
        program = os.environ.get("DYNARE_PREPROCESSOR", "dynare-preprocessor")
        command = [program, self.file.name, "json=transform", "onlyjson", "jsonstdout"]
        return self.run(command, model, text).returncode == 0

    def error_lines(self, model: Path, text: str) -> list[int]:
        """The line of each error; 0 for one in another file."""
        done = self.run([self.modmacro, "expand", "--check", "--json", self.file.name], model, text)
        events = [json.loads(line) for line in done.stdout.splitlines()]
        return [event.get("line", 0) if event.get("file") == self.file.name else 0
                for event in events if event.get("severity") == "error"]


def masked(text: str) -> str:
    """The text with blanks for its comments, strings and macros."""
    return NOT_CODE.sub(lambda match: re.sub(r".", " ", match[0]), text)


def statements(text: str) -> list[tuple[int, int]]:
    spans = []
    for block in BLOCK.finditer(masked(text)):
        for statement in re.finditer(r"[^;\s][^;]*;", block[1]):
            spans.append((block.start(1) + statement.start(), block.start(1) + statement.end()))
    return spans


def spoil(text: str, kind: str, chance: random.Random) -> tuple[str, range] | None:
    """The text with one mistake, and the lines of its statement."""
    start, end = chance.choice(statements(text))
    targets = list(re.compile(TARGETS[kind]).finditer(masked(text), start, end))
    if not targets or (kind == "equation" and re.search("@#|^#", text[start:end])):
        return None
    target = chance.choice(targets)
    at = chance.randrange(len(target[0])) + 1
    new = target[0][:at] + chance.choice("qxz") + target[0][at:] if kind == "name" else ""
    lines = range(text.count("\n", 0, start) + 1, text.count("\n", 0, end) + 2)
    return text[:target.start()] + new + text[target.end():], lines


def measure(trial: Trial, models: dict[Path, str], count: int, chance: random.Random) -> int:
    """Returns how many of `count` mistakes were found."""
    tried: Counter[str] = Counter()
    found: Counter[str] = Counter()
    while sum(tried.values()) < count:
        kind = list(TARGETS)[sum(tried.values()) % len(TARGETS)]
        model = chance.choice(list(models))
        mistake = spoil(models[model], kind, chance)
        if not mistake or trial.dynare_accepts(model, mistake[0]):
            continue
        text, lines = mistake
        tried[kind] += 1
        if any(kind == "equation" or line in lines for line in trial.error_lines(model, text)):
            found[kind] += 1
        else:
            print(f"{model}:{lines[0]}: missed: {kind}")
    for kind in tried:
        print(f"{kind}: {found[kind]} of {tried[kind]} found")
    return sum(found.values())


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("modmacro", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    texts = {file.resolve(): file.read_text("latin-1") for file in options.files}
    with tempfile.TemporaryDirectory() as scratch:
        trial = Trial(str(options.modmacro.resolve()), scratch)
        accepted = {model: text for model, text in texts.items() if trial.dynare_accepts(model, text)}
        wronged = [model for model, text in accepted.items() if trial.error_lines(model, text)]
        print(*wronged, f"{len(wronged)} of {len(accepted)} accepted models get an error", sep="\n")
        models = {m: text for m, text in accepted.items() if statements(text) and m not in wronged}
        if not models:
            sys.exit("no model has a model block to spoil")
        found = measure(trial, models, options.count, random.Random(options.seed))
    print(f"{found} of {options.count} mistakes found, in {len(models)} models")
    return int(bool(wronged) or found < 0.95 * options.count)


if __name__ == "__main__":
    sys.exit(main())
