"""Fuzz the parsers with atheris: `python -m tests.fuzz [--seconds S] [--jobs N] [TARGET ...]`.

An input that crashes or hangs is written to the `--findings` folder. Once it is fixed, put it in
tests/data/fuzz, under its target's name, where the test suite replays it.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

import atheris

with atheris.instrument_imports(include=["demandmatch"], exclude=["demandmatch.relaxation"]):
    from tests.fuzz.targets import TARGETS

    # `check` imports most of its readers on first use, which would be too late to instrument them.
    for package in map(import_module, ("demandmatch.formats", "demandmatch.verdicts")):
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)

WORDS = (
    "source target demand profit node capacity side position share amount slot price key id "
    "inf nan 1e999999999 1e-999 1,5 1.234,5 -0 true null y0 n0 edges links slots tolls total "
    "source_demand target_demand min_load full required required_column unit (Mbps) item weight "
    "ends max st bounds bin gen end free <= >= RANGES RHS BOUNDS FX UP BV MI OBJSENSE OBJNAME"
)


def fuzz(name, seconds, findings, scratch):
    target, samples = TARGETS[name]
    corpus, words = scratch / "corpus", scratch / "words"
    corpus.mkdir()
    for number, sample in enumerate(samples):
        (corpus / str(number)).write_bytes(sample)
    words.write_text("".join(f'"{word}"\n' for word in WORDS.split()))
    flags = [f"-max_total_time={seconds}", "-timeout=20", f"-artifact_prefix={findings / name}-"]
    atheris.Setup([sys.argv[0], str(corpus), f"-dict={words}", *flags], target)
    atheris.Fuzz()


def run(arguments, name):
    """libFuzzer ends the process when it is done, so each target gets its own."""
    with tempfile.TemporaryDirectory() as scratch:
        options = [f"--seconds={arguments.seconds}", f"--findings={arguments.findings}"]
        command = [sys.executable, "-m", "tests.fuzz", name, *options, f"--scratch={scratch}"]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    shown = (done.stdout + done.stderr).splitlines()[-60 if done.returncode else -1 :]
    print(f"{name}:", "\n".join(shown), flush=True)
    return not done.returncode


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", default=list(TARGETS), help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=int, default=300, help="for each target")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="targets at once")
    parser.add_argument("--findings", type=Path, default=Path.cwd())
    parser.add_argument("--scratch", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    arguments.findings.mkdir(parents=True, exist_ok=True)
    if arguments.scratch:
        fuzz(arguments.targets[0], arguments.seconds, arguments.findings, arguments.scratch)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        passed = list(pool.map(partial(run, arguments), arguments.targets))
    failed = [name for name, ok in zip(arguments.targets, passed, strict=True) if not ok]
    sys.exit(f"findings in: {', '.join(failed)}" if failed else 0)


main()
