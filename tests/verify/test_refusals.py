"""What the translator does not understand it refuses, and a specification can assume nothing."""

import ast
import textwrap

import pytest

from proofs.verify.faults import vacuous_exits
from proofs.verify.modules import bound_names
from proofs.verify.prover import first_doubt, is_proved
from proofs.verify.sorts import Refused
from tests.verify.samples import program_of

AROUND = """
def same(s: list[int]) -> list[int]:
    return s

def size(s: list[int]) -> int:
    return len(s)

def abs(n: int) -> int:
    return n

TABLE = [1]

def f(s: list[int], n: int) -> int:
"""


def function(body):
    return AROUND + textwrap.indent(f"{body}\nreturn 0", "    ")


@pytest.mark.parametrize(
    "body",
    [
        "s.append(1)",
        "s[0] = 1",
        "t = s\nt.append(1)",
        "t = [1]\nu = t\nt.append(1)",
        "t = u = [1]\nt.append(1)",
        "t = [1]\nu = [t]\nt[0] = 2",
        "t = [1]\nu = t or s\nt.append(1)",
        "t = [1]\nu = same(t)\nt.append(1)",
        "t = [1]\nif n:\n    t = s\nt.append(1)",
        "t = [1]\nwhile n:\n    t.append(1)\n    u = t",
        "t = [1]\nfor t in [s]:\n    t.append(1)",
        "t = [1]\nfor v in t:\n    t.append(v)",
        "t = [[1]] * n\nt[0].append(1)",
        "d = {k: s for k in s}\nd[0].append(1)",
        "d: dict[int, list[int]] = {}\nd[0] = s\nd[0].append(1)",
        "d: dict[int, list[int]] = {}\nd.setdefault(0, s).append(1)",
        "d: dict[int, list[int]] = {}\nt = d[0]\nd[0].append(1)",
        "d: dict[int, list[int]] = {}\ne = dict(d)\nd[0].append(1)",
        "d = {k: k for k in s}\nview = d.items()\nd[0] = 1",
        "t = [1]\nt, t[0] = s, 1",
        "t = [1]\nt = t[0] = s",
        "t = [1]\n(t, t[0]), n = (s, 1), 2",
        "t = [1]\nfor t, t[0] in [(s, 1)]:\n    pass",
    ],
)
def test_a_change_that_another_name_could_see_is_refused(body, tmp_path):
    with pytest.raises(Refused, match=r"shared|loops over|cannot be changed|setdefault"):
        program_of(tmp_path, function(body))


def test_a_container_that_is_only_read_may_change_again(tmp_path):
    body = "t = [1]\nn = size(t) + t[0] + sum(v for v in t)\nu = list(t)\nt.append(n)"
    assert "f" in program_of(tmp_path, function(body)).files()


@pytest.mark.parametrize(
    "body",
    [
        "for v in s:\n    break",
        "for v in s:\n    continue",
        "for v in s:\n    pass\nelse:\n    n = 1",
        "try:\n    n = s[0]\nexcept IndexError:\n    pass",
        "global TABLE",
        "assert n",
        "raise ValueError((yield))",
        "n = TABLE[0]",
        "n = n / 2",
        "n = n % 2",
        "n = n << 1",
        "n = 0.5",
        "n = True",
        "n = n > 0 or n",
        "n = abs(n)",
        "n = f(s, n)",
        "n = size(s=s)",
        "n = s.index(n)",
        "n = (m := 1)",
        "t = (v for v in s)",
        "t = [v for u in [s] for v in u]",
        "t = [a for a, b in zip(s, s)]",
        "t = s[::-1]",
        "t = [1]\nt += s",
        "t = [1]\nt.sort()",
        "len = 1\nn = len(s)",
        "if s == s:\n    pass",
        "if n is n:\n    pass",
        "for a, b in zip(s, [1], strict=True):\n    return 1",
        "for a, b in zip(s, [1], strict=True):\n    for v in s:\n        return 1",
        "t = list(zip(s, s, strict=False))",
        "raise SystemExit(0)",
        "raise",
        "t = [(s, 1)]\nt.remove((s, 1))",
        "t = [1]\nt.popitem()",
        "d = {k: k for k in s}\nn = d.pop()",
        "d = {k: k for k in s}\ne = d[:1]",
    ],
)
def test_other_python_is_refused(body, tmp_path):
    with pytest.raises(Refused):
        program_of(tmp_path, function(body))


RECORDS = """
from dataclasses import dataclass, field
from typing import NamedTuple
from demandmatch.checkers.guards import Once, require_types
from demandmatch.checkers.work import Work
from demandmatch.model.instance import Instance

@dataclass(frozen=True)
class A:
    n: int
"""
FROZEN = "@dataclass(frozen=True)\nclass B"
MAKING = "\ndef f(n: int) -> int:\n    return B(n).n"
READING = "\ndef f(b: A | B) -> int:\n    return b.n"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (f"{FROZEN}(A):\n    pass{READING}", "has a base class"),
        (f"class B(A):\n    pass{READING}", "has a base class"),
        (f"class M(type):\n    pass\n{FROZEN}(metaclass=M):\n    n: int{READING}", "base class"),
        (f"{FROZEN}:\n    n: int = property(id){READING}", "computes its fields"),
        (f"{FROZEN}:\n    n: int\n    __getattribute__ = id{READING}", "computes its fields"),
        (f"B = A\n@dataclass(frozen=True)\nclass A:\n    n: int{READING}", "both called A"),
        (f"{FROZEN}:\n    n: int\n    def __new__(cls, n): return A(0){MAKING}", "understood"),
        (f"{FROZEN}:\n    n: int\n    def __post_init__(self): pass{MAKING}", "understood"),
        (f"{FROZEN}:\n    n: int = field(default=0, init=False){MAKING}", "understood"),
        (
            "class sorted(NamedTuple):\n    s: list[int]\n"
            "def f(n: int) -> int:\n    t = [1]\n    u = sorted(t)\n    t[0] = 2\n"
            "    return u.s[0]",
            "is redefined",
        ),
        ("def f(_: int) -> int:\n    _ = 1\n    return _", "`_` is not understood"),
        ("def f(s: list[int], work: Work) -> None:\n    work.spend(s)", "`s` is no int"),
        ("def f(s: list[int]) -> None:\n    work = Work(s, None)", "`s` is no aInstance"),
        ("def f(a: A) -> None:\n    require_types(a, int, 'a')", "understood"),
        ("@Once\ndef f(s: list[int]) -> None:\n    pass", "does not test the types"),
        ("@Once\ndef f(instance: Instance) -> None:\n    pass", "does not test the types"),
    ],
)
def test_a_value_that_is_not_what_it_seems_is_refused(code, cause, tmp_path):
    with pytest.raises(Refused, match=cause):
        program_of(tmp_path, RECORDS + code)


def test_plain_records_are_taken(tmp_path):
    for use in (MAKING, READING):
        assert "f" in program_of(tmp_path, f"{RECORDS}{FROZEN}:\n    n: int{use}").files()


@pytest.mark.parametrize(
    "module",
    [
        "if __debug__:\n    N = 1",
        "N = 1\nN = 2",
        "N = len(__file__)",
        "N = 1\ndef f():\n    global N",
        "def f(): pass\nf.__code__ = f.__code__",
        "def f(n=print()): pass",
        "from math import *",
        "from math import lcm as gcd",
        "__builtins__ = {}",
    ],
)
def test_a_module_may_only_bind_each_name_once(module):
    assert bound_names(ast.parse("from math import gcd\nM = -1")) == ["gcd", "M"]
    with pytest.raises(Refused):
        bound_names(ast.parse(module))


CODE = """
def f(n: int) -> int:
    m = n + 1
    return m
"""
FALSE = "@contract\ndef f(n):\n    ensures(returned == n)\n"


@pytest.mark.parametrize(
    "rest",
    [
        "    assume(False)",
        "    raise ValueError",
        "    return n",
        "    while True:\n        pass",
        "    n = 0",
        "    f(n)",
        "    with after('m ='):\n        m = n",
        "    with after('m ='):\n        requires(False)",
        "    with after('nowhere'):\n        pass",
        "    with axiom('m ='):\n        pass",
        "    lie(n)\n@lemma\ndef lie(n: int):\n    ensures(False)\n    lie(n)",
        "    lie(n)\n@axiom\ndef lie(n: int):\n    ensures(False)",
        "    assert liar(n)\ndef liar(n: int) -> bool:\n    return not liar(n)",
        "    lie()\n@lemma\ndef lie():\n    ensures(False)",
        "assume = False",
        "    ensures(claim=False)",
        "def Fraction(a: int, b: int) -> int:\n    return a",
        "def len(s: list[int]) -> int:\n    return 0",
        "def implies(a: bool, b: bool) -> bool:\n    return True",
        "def twin(n: int) -> int:\n    return n\n@lemma\ndef twin(n: int):\n    pass",
        FALSE,
    ],
)
def test_a_specification_cannot_say_an_assumption(rest, tmp_path):
    with pytest.raises(Refused):
        program_of(tmp_path, CODE, FALSE + rest)


@pytest.mark.parametrize(
    "rest",
    [
        "    assert False",
        "    assert 'a *) assume { false } (*' == 'b'",
        "    impossible = next(v for v in every(int) if v < v)",
        "    lie(n)\n@lemma\ndef lie(n: int):\n    ensures(False)",
        "    lie(n)\n@arithmetic\ndef lie(n: int):\n    requires(False)\n    ensures(False)",
        "    for i, v in enumerate([n]):\n        invariant(False)",
    ],
)
def test_a_claim_in_ghost_code_has_to_be_proved(rest, tmp_path, with_why3):
    assert not all(map(is_proved, program_of(tmp_path, CODE, FALSE + rest).files().values()))


def test_a_true_contract_is_proved_and_a_false_one_is_placed(tmp_path, with_why3):
    true = FALSE.replace("==", ">")
    assert is_proved(program_of(tmp_path, CODE, true).files()["f"])
    false = program_of(tmp_path, CODE, f"{true}    ensures(returned > 0)").files()["f"]
    assert not is_proved(false)
    assert first_doubt(false) == "spec line 4"


@pytest.mark.parametrize(
    "code",
    [
        "def f(n: int) -> int:\n    if n:\n        return n",
        "def f(n: int) -> int:\n    return 1 // n",
        "def f(n: int | None) -> int:\n    return n",
    ],
)
def test_what_the_translation_takes_for_granted_has_to_be_proved(code, tmp_path, with_why3):
    assert not is_proved(program_of(tmp_path, code, "@contract\ndef f(n):\n    pass").files()["f"])


def test_an_exit_that_proves_anything_is_noticed(tmp_path, with_why3):
    code = "def f(n: int) -> int:\n    if n > 0:\n        return 1\n    return 0"
    program = program_of(tmp_path, code, "@contract\ndef f(n):\n    requires(n > 0)")
    assert vacuous_exits(program.files()["f"]) == [2]
