"""The `warm_up` functions of the package, on the real kernels."""

import ast
import importlib
from functools import cache, reduce
from pathlib import Path

import pytest

import demandmatch as dm
from demandmatch.compiling import ahead
from demandmatch.compiling.jit import Kernel
from demandmatch.problems.families import random_family
from tests.compiling.toys import python

PACKAGE = Path(dm.__file__).parent


@cache
def entry_kernels():
    """The kernels that plain Python mentions, and not only other kernels."""
    texts = {path: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}
    homes = {path.stem for path, text in texts.items() if "@kernel\n" in text}
    found = set()
    for path, text in texts.items():
        if path.stem == "__main__" or not any(home in text for home in ("@kernel\n", *homes)):
            continue
        name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        module = importlib.import_module(name.removesuffix(".__init__"))
        for statement in ast.parse(text).body:
            if not isinstance(getattr(module, getattr(statement, "name", ""), None), Kernel):
                found |= {each for each in mentioned(statement, module) if isinstance(each, Kernel)}
    return found


def mentioned(statement, module):
    for node in ast.walk(statement):
        if isinstance(node, ast.Name | ast.Attribute):
            names = ast.unparse(node).split(".")
            yield reduce(lambda owner, name: getattr(owner, name, None), names, module)


@pytest.fixture
def unloaded(monkeypatch):
    """As in a new process, no kernel has been called."""
    for kernel in entry_kernels():
        monkeypatch.setattr(kernel, "loaded", {})
    for name in ahead.modules():
        getattr(importlib.import_module(name).warm_up, "cache_clear", lambda: None)()


def missed():
    ahead.compile_all()
    return {kernel.__name__ for kernel in entry_kernels() if not kernel.loaded}


def test_warming_up_reaches_every_kernel(unloaded):
    assert not missed()


@pytest.mark.parametrize("name", ahead.modules())
def test_a_broken_warm_up_is_noticed(unloaded, monkeypatch, name):
    monkeypatch.setattr(importlib.import_module(name), "warm_up", lambda: None)
    assert missed()


def test_a_search_calls_kernels_only_with_the_arrays_of_the_warm_up(unloaded):
    ahead.compile_all()
    warmed = {kernel: set(kernel.loaded) for kernel in entry_kernels()}
    dm.solve(random_family("tight", 60))
    assert {kernel: set(kernel.loaded) for kernel in entry_kernels()} == warmed


WARM = """
import sys
import demandmatch as dm
from demandmatch.problems.families import random_family

dm.solve(random_family("tight", 100), gap=0.002)
sys.exit("llvmlite" not in sys.modules or "numba" in sys.modules)
"""


def test_a_warm_search_needs_no_compiler():
    ahead.compile_all()
    python(WARM, flags=["-O"])
