"""A pytest plugin that tries each mutant in a forked process, on the tests that reach it.

The tests are collected once. A mutant exists only in its process's memory, so no file changes.
"""

import gc
import os
import resource
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from types import FunctionType, ModuleType

import pytest
from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings

from demandmatch.checkers.guards import Once
from proofs.mutation.mutants import Mutant, mutants

MEMORY = 8 * 2**30
SURVIVED, KILLED = 42, 1


@dataclass
class Run:
    """One test on the unchanged code."""

    item: pytest.Item
    seconds: float = 0
    lines: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))


@dataclass
class Mutation:
    modules: Sequence[ModuleType]
    tried: int = 0
    survivors: list[str] = field(default_factory=list)

    def pytest_collection(self) -> None:
        """Before the tests are imported: a failure is all that counts, so none is shrunk."""
        settings.register_profile("mutation", settings(), phases=[Phase.explicit, Phase.generate])
        settings.load_profile("mutation")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("the tests cannot be collected", returncode=1)
        runs = [self._traced(item) for item in session.items]
        gc.freeze()  # Or a collection in the child copies every page of the parent.
        for module in self.modules:
            self._mutate(module, runs)
        return True

    def _mutate(self, module: ModuleType, runs: Sequence[Run]) -> None:
        short = module.__name__.split(".", 2)[2]
        source = Path(module.__file__).read_text(encoding="utf-8")
        # The module's own tests are the likeliest to notice, so they go first, the quickest first.
        own = short.rpartition(".")[2]
        runs = sorted(runs, key=lambda run: (own not in run.item.path.stem, run.seconds))
        changes = list(mutants(short, source))
        left = [m.name for m in changes if _survives(module, m, list(_reaching(module, m, runs)))]
        self.tried += len(changes)
        self.survivors += left
        print(f"{short}: {len(changes)} mutants, {len(left)} survive", flush=True)

    def _traced(self, item: pytest.Item) -> Run:
        run, files = Run(item), {module.__file__ for module in self.modules}

        def trace(frame, event, argument):
            if frame.f_code.co_filename not in files:
                return None
            run.lines[frame.f_code.co_filename].add(frame.f_lineno)
            return trace

        start = time.process_time()
        sys.settrace(trace)
        try:
            passed = _passes(item)
        finally:
            sys.settrace(None)
        if not passed:
            pytest.exit(f"{item.nodeid} fails with no mutation", returncode=1)
        run.seconds = time.process_time() - start
        return run


def _passes(item: pytest.Item) -> bool:
    return not any(report.failed for report in runtestprotocol(item, log=False))


def _reaching(module: ModuleType, mutant: Mutant, runs: Sequence[Run]) -> Iterator[Run]:
    for run in runs:
        lines = run.lines[module.__file__]
        if lines and not (mutant.lines and lines.isdisjoint(mutant.lines)):
            yield run


def _survives(module: ModuleType, mutant: Mutant, runs: Sequence[Run]) -> bool:
    """A mutant that fails a test, or spends five times a test's CPU time on it, is killed."""
    child = os.fork()
    if child:
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == SURVIVED
    status = KILLED
    try:
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
        _install(module, mutant)
        for run in runs:
            signal.setitimer(signal.ITIMER_PROF, 2 + 5 * run.seconds)
            if not _passes(run.item):
                break
        else:
            status = SURVIVED
    finally:
        os._exit(status)


def _install(module: ModuleType, mutant: Mutant) -> None:
    """Put the new code into the old functions, which other modules have already imported."""
    old = dict(vars(module))
    exec(compile(mutant.tree, module.__file__, "exec"), vars(module))
    for name, value in old.items():
        if isinstance(value, Once) and value.__module__ == module.__name__:
            value.test = getattr(module, name).test
        elif isinstance(value, FunctionType | type) and value.__module__ == module.__name__:
            new = getattr(module, name)
            pairs = [(value, new), *((m, vars(new).get(key)) for key, m in vars(value).items())]
            for function, changed in pairs:
                if isinstance(function, cached_property):
                    function, changed = function.func, changed.func
                if isinstance(function, FunctionType):
                    for part in ("__code__", "__defaults__", "__kwdefaults__"):
                        setattr(function, part, getattr(changed, part))
            setattr(module, name, value)
