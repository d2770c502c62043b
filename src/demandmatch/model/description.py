"""The one line that says which question an instance asks, in the user's own names.

It has three clauses: what there is to choose from, the goal, and the limits. The words come from
the reader, but the counts and numbers are taken from the instance itself, so the line shows what
will be solved even where the input was misread. It is short at any size.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from demandmatch.model.numbers import decimal_text, shown, unscaled
from demandmatch.model.origin import Sided, unsided

_MOST_NAMES = 4
_LONGEST = 24


@dataclass(frozen=True)
class Wording:
    """The user's words for the parts of an instance. Nouns are in the singular."""

    source: str = "source"
    target: str = "target"
    demand: str = "demand"
    worth: str = ""
    """The heading of the profit or the cost, where the input has one."""
    matrix: bool = False
    """Whether the sources are the rows of a matrix, and the targets its columns."""
    subject: str = ""
    """A first clause of the reader's own, such as `33 binary variables (x1, x2, ..., x33)`."""
    goal: str = ""
    """A middle clause of the reader's own, such as `maximize the objective`."""
    limits: str = ""
    """A last clause of the reader's own, such as `salary <= 32000, count per team <= 2`."""


class NodeGroup(NamedTuple):
    """All nodes of an instance or those of one side, with amounts in units of 1 / `scale`."""

    labels: Sequence[Hashable]
    least: Sequence[int]
    capacity: Sequence[int | None]
    demands: Sequence[Sequence[int]]
    """The demands of the edges at these nodes: one column, or the sources' and the targets'."""
    scale: int


def description(words: Wording, nodes: NodeGroup, edges: int, goal: str) -> str:
    """The whole line, for this many edges on these nodes."""
    subject, limits = clauses(words, nodes, edges)
    return legible(f"{subject}; {goal}; {limits or 'no limits'}")


def clauses(words: Wording, nodes: NodeGroup, edges: int) -> tuple[str, str]:
    """The first clause and the last, which is empty if no node has a limit."""
    groups = {"node": nodes}
    if not (words.subject and words.limits) and (sides := _sides(nodes)):
        alike = words.source == words.target
        nouns = ("source", "target") if alike else (words.source, words.target)
        groups = dict(zip(nouns, sides, strict=True))
    named = [counted(len(group.labels), noun, group.labels) for noun, group in groups.items()]
    subject = f"{counted(edges, 'edge')} {'on' if len(named) == 1 else 'from'} {' to '.join(named)}"
    if words.matrix and len(named) == 2:
        rows, columns = (len(group.labels) for group in groups.values())
        absent = rows * columns - edges
        subject = " by ".join(named) + (f", less {counted(absent, 'pair')}" if absent else "")
    limits = (_limit(f"each {short(noun)}", words.demand, group) for noun, group in groups.items())
    return words.subject or subject, words.limits or ", ".join(filter(None, limits))


def _sides(nodes: NodeGroup) -> list[NodeGroup]:
    """The sources and the targets, if the labels keep them apart."""
    if len(nodes.demands) != 2 or set(map(type, nodes.labels)) != {Sided}:
        return []
    sides = [label.side for label in nodes.labels if isinstance(label, Sided)]
    groups = []
    for side, demands in zip(("source", "target"), nodes.demands, strict=True):
        own = [v for v, found in enumerate(sides) if found == side]
        labels, capacity = [nodes.labels[v] for v in own], [nodes.capacity[v] for v in own]
        least = [nodes.least[v] for v in own] if nodes.least else []
        groups.append(NodeGroup(labels, least, capacity, [demands], nodes.scale))
    return groups


def _limit(each: str, demand: str, group: NodeGroup) -> str:
    """What the nodes must and may carry. Where each edge takes 1, that is a number of times."""
    times = all(column.count(group.scale) == len(column) for column in group.demands)
    bounds = load_range(group.least, group.capacity, group.scale, times)
    return bounds and (f"{each} {bounds}" if times else f"{each}'s {demand} {bounds}")


def load_range(
    least: Sequence[int], capacity: Sequence[int | None], scale: int, times: bool = False
) -> str:
    """The limits on some nodes' loads in words, or nothing if there are none.

    >>> load_range([], [5, None, 9], 1), load_range([15], [15], 10), load_range([], [1], 1, True)
    ('at most its capacity (5 to inf)', 'exactly 1.5', 'at most once')
    """

    def spread(amounts: Sequence[int | None], own: str) -> str:
        finite = [amount for amount in set(amounts) if amount is not None]
        low, high = (_amount(end(finite), scale) for end in (min, max))
        high = "inf" if None in amounts else high
        span = low if low == high else f"{low} to {high}"
        if times:
            return "once" if span == "1" else f"{span} times"
        return low if span == low else f"its {own} ({span})"

    if any(least) and list(least) == list(capacity):
        return f"exactly {spread(least, 'capacity')}"
    bounds = [f"at least {spread(least, 'least load')}"] if any(least) else []
    if capacity.count(None) < len(capacity):
        bounds.append(f"at most {spread(capacity, 'capacity')}")
    return " and ".join(bounds)


def _amount(units: int, scale: int) -> str:
    return short(f"{Decimal(decimal_text(unscaled(units, scale))):,f}")


def counted(count: int, noun: str, names: Sequence[object] = ()) -> str:
    """A number of things, with the names of the first two and the last if there are many.

    The last is there because that is where a row of totals would be.

    >>> counted(1, "row"), counted(26, "entry", "abcdefghijklmnopqrstuvwxyz")
    ('1 row', '26 entries (a, b, ..., z)')
    """
    some = [names[0], names[1], "...", names[-1]] if len(names) > _MOST_NAMES else names
    listing = f" ({', '.join(map(short, some))})" if len(names) else ""
    return f"{count:,} {short(noun) if count == 1 else plural(short(noun))}{listing}"


def plural(noun: str) -> str:
    """The English plural of a noun. One that ends in a single `s` is taken to be a plural."""
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    if noun.endswith(("ss", "x", "ch", "sh")):
        return f"{noun}es"
    return noun if noun.endswith("s") else f"{noun}s"


def short(name: object) -> str:
    """A label or heading without quotes, cut to a few words."""
    name = unsided(name)
    text = shown(name) if isinstance(name, int | Fraction | tuple) else str(name)
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 3]}..."


def legible(text: str) -> str:
    """The text with escapes for the characters that could steer a terminal or break a line."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
