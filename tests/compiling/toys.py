"""Kernels that compile in a moment, and ways to watch them."""

import subprocess
import sys

from demandmatch.compiling.observers import Unobserved, observed_by

HEAD = "from typing import NamedTuple\nfrom demandmatch.compiling.jit import kernel\n"
CALLEE = HEAD + "STEP = 1\n@kernel\ndef step(x: int) -> int:\n    return x + STEP\n"
CALLER = HEAD + "from toy_callee import step\n"
CALLER += "@kernel\ndef twice(x: int) -> int:\n    return step(step(x))\n"
CALLER += "def warm_up():\n    step(0)\n"


class Observer(Unobserved):
    def __init__(self, has_deadline=False, patience=10**9):
        self.has_deadline, self.patience, self.compiles = has_deadline, patience, 0

    def on_wait(self):
        self.patience -= 1
        if self.patience < 0:
            raise TimeoutError

    def on_compile(self, beginning):
        self.compiles += beginning


def run(kernel, argument=0, **settings):
    """The kernel's answer, and whether this process compiled anything for it."""
    with observed_by(observer := Observer(**settings)):
        return kernel(argument), observer.compiles > 0


def python(script, *arguments, flags=(), **options):
    """The finished run of a script in a new process, which must have succeeded."""
    command = [sys.executable, *flags, "-c", script, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done
