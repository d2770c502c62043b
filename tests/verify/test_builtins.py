"""Each assumption of builtins.mlw, evaluated with CPython's own lists, dicts and functions."""

import random
import re
from math import gcd

import pytest

from proofs.verify.theory import Theory, declared

# Integers stand in for elements of any type. Where a logic function says nothing, it gives JUNK.
JUNK = 7
INTS = range(-2, 5)


def changed(container, method, *arguments):
    copy = container.copy()
    getattr(copy, method)(*arguments)
    return copy


def order(keys):
    return sorted(range(len(keys)), key=keys.__getitem__)


def at(s, i):
    return s[i] if 0 <= i < len(s) else JUNK


LISTS = {
    "len": len,
    "at": at,
    "count": list.count,
    "index": lambda s, v: s.index(v) if v in s else JUNK,
    "empty": [],
    "push": lambda s, v: changed(s, "append", v),
    "put": lambda s, i, v: changed(s, "__setitem__", i, v) if 0 <= i < len(s) else s,
    "without": lambda s, v: changed(s, "remove", v) if v in s else s,
    "take": lambda s, n: s[:n],
    "drop": lambda s, n: s[n:],
    "seen": lambda s: True,
    "visit": lambda s, i: None,
    "item": lambda s, i: s[i],
    "assign": lambda s, i, v: changed(s, "__setitem__", i, v),
    "remove": lambda s, v: changed(s, "remove", v),
    "cut": lambda s, n: changed(s, "__delitem__", slice(n, None)),
    "slice": lambda s, a, b: s[a:b],
    "concat": lambda s, t: s + t,
    "repeat": lambda v, n: [v] * n,
    "origin": lambda s, keys, i: order(keys)[i],
    "sorted": lambda s, keys: [s[i] for i in order(keys)],
}
MEANINGS = {
    **{f"{name}_{kind}": f for name, f in LISTS.items() for kind in ("list_int", "L")},
    "false": False,
    "stop": lambda u: [][0],
    "quot": lambda a, b: a // b,
    "rem": lambda a, b: a % b,
    "floordiv": lambda a, b: a // b,
    "gcd_of": lambda s: gcd(*s),
    "max_of": lambda s, default: max(s, default=default),
    "min_of": lambda s, default: min(s, default=default),
    "zipped": lambda s, t: list(zip(s, t, strict=False)),
    "zip": lambda s, t: list(zip(s, t, strict=True)),
    "range": lambda a, b: list(range(a, b)),
    "in_set": lambda s, v: v in s,
    "no_members": set(),
    "with_member": lambda s, v: changed(set(s), "add", v),
    "set_of": set,
    "sorted_in_reverse": lambda s: sorted(s, reverse=True),
    "Make_P": lambda a, b: (a, b),
    "first_P": lambda pair: pair[0] if isinstance(pair, tuple) else pair,
    "items_D": lambda d: list(d.items()),
    "find_D": lambda d, k: list(d).index(k) if k in d else -1,
    "lookup_D": lambda d, k: d.get(k, JUNK),
    "empty_D": {},
    "store_D": lambda d, k, v: changed(d, "__setitem__", k, v),
    "item_D": lambda d, k: d[k],
    "keys_D": list,
    "popitem_D": lambda d: changed(d, "popitem"),
    "term_F": lambda v, a: v * v - a * v + 1,
    "F": lambda s, a: sum(v * v - a * v + 1 for v in s),
}

_LEVELS = [["<->", "->"], ["\\/"], ["/\\"], ["not"], ["=", "<", "<=", ">", ">="], ["+", "-"]]
_ENDS = {")", ".", "then", "else", "", *(sign for level in _LEVELS for sign in level)}


def python(words, level=0):
    """Takes a formula of WhyML off `words`, which end in "", and gives it as Python."""
    if words[0] == "forall":
        names = words[1 : words.index(".")]
        del words[: len(names) + 2]
        return f"all({python(words)} {' '.join(f'for {n} in some({n!r})' for n in names)})"
    if words[0] == "if":
        test, yes, no = (words.pop(0) and python(words) for _ in range(3))
        return f"({yes} if {test} else {no})"
    if level == len(_LEVELS):
        atoms = []
        while words[0] not in _ENDS:
            word = words.pop(0)
            atoms.append(f"({python(words)}{words.pop(0)}" if word == "(" else word)
        return f"{atoms[0]}({', '.join(atoms[1:])})" if atoms[1:] else "".join(atoms) or "0"
    if words[0] == "not" and level == 3:
        return f"({words.pop(0)} {python(words, level)})"
    text = python(words, level + 1)
    while words[0] in _LEVELS[level]:
        sign = words.pop(0)
        if level == 0:
            return (
                f"({text} == {python(words)})"
                if sign == "<->"
                else f"(not {text} or {python(words)})"
            )
        sign = {"\\/": "or", "/\\": "and", "=": "=="}.get(sign, sign)
        text += f" {sign} {python(words, level + 1)}"
    return f"({text})"


def compiled(formula):
    words = [
        *re.findall(r"<->|->|/\\|\\/|[<>]=|\w+|\S", re.sub(r"\[.*?\]", "", formula, flags=re.S)),
        "",
    ]
    text = python(words)
    assert words == [""]
    return compile(text, formula, "eval")


def some(name):
    rng = random.Random(name)
    if name in ("s", "t", "keys"):
        return [[rng.choice(INTS) for _ in range(size)] for size in (0, 1, 3, 3, 4)]
    if name == "d":
        return [{rng.choice(INTS): rng.choice(INTS) for _ in range(size)} for size in (0, 1, 3, 5)]
    return INTS


def assumptions():
    theory = Theory("builtins.mlw")
    names = {name: name for name in "LEDVPF"} | {"A": "a"}
    for section in ("numbers", "list", "pairs", "dict", "sum"):
        for block in theory.blocks(section, **names):
            # Reals and `equal` are mathematics, with nothing of Python's to compare them with.
            if block.startswith("axiom") or ("ensures" in block and "real" not in block):
                yield pytest.param(block, id=re.search(r"(\w+)(:| \()", block)[1])


def holds(block):
    scope = {**MEANINGS, "some": some}
    if block.startswith("axiom"):
        return eval(compiled(block.partition(":")[2]), scope)
    heading = re.split(r"requires|ensures", block)[0]
    names = " ".join(re.findall(r"\(([\w ]+):", heading)).split()
    clauses = re.findall(r"(requires|ensures) \{(.*?)\}", block, flags=re.S)
    requires, ensures = (
        [compiled(f) for w, f in clauses if w == word] for word in ("requires", "ensures")
    )
    rng = random.Random(2)
    for _ in range(150):
        scope |= {name: rng.choice(some(name)) for name in names}
        if all(eval(formula, scope) for formula in requires):
            try:
                scope["result"] = MEANINGS[declared(block)](*(scope[name] for name in names))
            except (LookupError, ValueError):
                continue
            if not all(eval(formula, scope) for formula in ensures):
                return False
    return "result" in scope or declared(block) == "stop"


@pytest.mark.parametrize("block", list(assumptions()))
def test_the_assumption_is_true_of_cpython(block):
    assert holds(block)


@pytest.mark.parametrize(
    "block",
    [
        "axiom unguarded: forall s v. len_L (without_L s v) = len_L s - 1",
        "val item_L (s: L) (i: int) : E ensures { 0 <= i < len_L s }",
        "val gcd_of (s: L) : int ensures { result > 0 }",
    ],
)
def test_a_false_assumption_is_noticed(block):
    assert not holds(block)
