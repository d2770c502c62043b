"""Shows that the proof can fail.

Planted bugs break it, no exit lets it prove a false claim, and the translator refuses the edits
whose effect it could not see.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Mapping
from concurrent.futures import Executor
from itertools import count
from pathlib import Path
from types import FunctionType
from typing import NamedTuple

import demandmatch
from proofs.verify.code import EXIT
from proofs.verify.program import source_of
from proofs.verify.prover import goals, is_proved, is_valid
from proofs.verify.sorts import Refused
from proofs.verify.theorem import translated


class Bug(NamedTuple):
    function: str
    old: str
    new: str

    def file(self) -> str:
        """The function's WhyML with the bug in it. A refusal to translate it is an error."""

        def source(function: FunctionType) -> str:
            text = source_of(function)
            if function.__name__ != self.function:
                return text
            if text.count(self.old) != 1:
                raise Refused(f"`{self.old}` stands {text.count(self.old)} times in it")
            return text.replace(self.old, self.new)

        return translated(source, self.function).files()[self.function]


def bugs() -> list[Bug]:
    table = tomllib.loads(Path(__file__).with_name("bugs.toml").read_text(encoding="utf-8"))
    return [Bug(function, *change) for function, changes in table.items() for change in changes]


class Hole(NamedTuple):
    name: str
    refusal: str
    edits: list[list[str]]

    def is_refused(self) -> bool:
        """Whether a copy of the source with these edits is refused, for the stated reason."""
        with tempfile.TemporaryDirectory() as folder:
            for package in (Path(demandmatch.__file__).parent, Path(__file__).parents[1]):
                unwanted = shutil.ignore_patterns("__pycache__")
                shutil.copytree(package, Path(folder, package.name), ignore=unwanted)
            for name, old, new in self.edits:
                text = Path(folder, name).read_text(encoding="utf-8")
                if text.count(old) != 1:
                    raise Refused(f"`{old}` stands {text.count(old)} times in {name}")
                Path(folder, name).write_text(text.replace(old, new), encoding="utf-8")
            command = [sys.executable, "-m", "proofs.verify", "--show"]
            variables = {**os.environ, "PYTHONPATH": folder}
            done = subprocess.run(
                command, cwd=folder, env=variables, capture_output=True, text=True
            )
        return done.stderr.startswith("FAIL") and self.refusal in done.stderr


def holes() -> list[Hole]:
    table = tomllib.loads(Path(__file__).with_name("holes.toml").read_text(encoding="utf-8"))
    return [Hole(name, **hole) for name, hole in table.items()]


def all_refused(threads: Executor) -> bool:
    outcomes = list(threads.map(Hole.is_refused, planted := holes()))
    for hole, refused in zip(planted, outcomes, strict=True):
        print(f"{'ok   refused' if refused else 'FAIL not refused'} {hole.name}")
    print(f"{sum(outcomes)} of {len(planted)} unsound edits are refused", flush=True)
    return all(outcomes)


def vacuous_exits(text: str) -> list[int]:
    """The exits, numbered from 1, at which a claim that nothing supports can be proved."""
    numbers = count(1)
    marked = re.sub(re.escape(EXIT), lambda _: f"check {{ baseless {next(numbers)} }}; ", text)
    found = goals(marked.replace("use int.Int\n", "use int.Int\npredicate baseless int\n"), True)
    return [
        number
        for number in range(1, text.count(EXIT) + 1)
        if all(is_valid(goal) for goal in found if f"(baseless {number})" in goal)
    ]


def all_noticed(files: Mapping[str, str], threads: Executor) -> bool:
    planted = [bug for bug in bugs() if bug.function in files]
    missed = 0
    for bug, proved in zip(planted, threads.map(is_proved, map(Bug.file, planted)), strict=True):
        missed += proved
        word = "FAIL proved" if proved else "ok   unproved"
        print(f"{word} {bug.function}: {bug.old!r} -> {bug.new!r}", flush=True)
    functions = {name: text for name, text in files.items() if EXIT in text}
    vacuous = 0
    for name, exits in zip(functions, threads.map(vacuous_exits, functions.values()), strict=True):
        vacuous += len(exits)
        print(
            f"FAIL {name}: exits {exits} prove anything" if exits else f"ok   exits of {name}",
            flush=True,
        )
    exits = sum(text.count(EXIT) for text in functions.values())
    print(f"{len(planted) - missed} of {len(planted)} bugs fail the proof")
    print(f"{exits - vacuous} of {exits} false claims stay unproved")
    return not (missed or vacuous)
