"""Numbers and the user's labels as short text that misleads nobody."""

from collections import Counter
from collections.abc import Hashable, Iterable
from decimal import Context
from fractions import Fraction
from functools import cached_property

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text, shown, unscaled
from demandmatch.model.origin import Sided, unsided
from demandmatch.model.result import Result, gap_text, relative_gap

IN_PICTURE, IN_TEXT = 7, 13
"""The most characters of a number that is given in full."""

_SHORT_NAME, _LONG_NAME = 14, 120
_JOINERS = "\u200c\u200d"
"""Not printable by themselves, but part of Persian and Indic words and of emoji."""


def number(value: Exact, room: int = IN_TEXT) -> str:
    """Every digit if there is room, or else a rounded number that is marked as such.

    >>> number(Fraction(5, 2)), number(Fraction(2, 3)), number(10**30), number(10**30 + 1, 7)
    ('2.5', '≈0.666667', '1e30', '≈1e30')
    """
    text = decimal_text(value)
    if len(text) <= room and "/" not in text:
        return text
    context = Context(prec=room // 2)
    rounded = context.normalize(context.divide(value.numerator, value.denominator))
    text = (
        f"{rounded:f}" if -4 < rounded.adjusted() < room // 2 else f"{rounded:e}".replace("+", "")
    )
    return text if Fraction(rounded) == value else f"≈{text}"


def percent(part: Exact, whole: Exact) -> str:
    """Rounded down, so that 100% means all of it.

    >>> percent(9999, 10000), percent(1, 2), percent(1, 10**6)
    ('99.9%', '50%', '<0.1%')
    """
    tenths = 1000 * part // whole
    return "<0.1%" if part and not tenths else f"{number(Fraction(tenths, 10))}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def headline(result: Result) -> str:
    if result.status == "optimal":
        return "This answer is optimal"
    gap = gap_text(relative_gap(result.profit, result.upper_bound))
    return f"This answer is within {gap} of the best"


def printable(text: str) -> str:
    """Control characters, and those that reorder the text around them, as visible escapes."""
    return "".join(c if c.isprintable() or c in _JOINERS else ascii(c)[1:-1] for c in text)


def _shortened(text: str, room: int) -> str:
    """Long names tend to differ at one end or the other, so the middle goes."""
    return text if len(text) <= room else f"{text[: room // 2]}…{text[1 - room // 2 :]}"


def _plain(label: Hashable) -> str:
    if isinstance(label, str):
        return str(label) if label and label == " ".join(label.split()) else repr(label)
    try:
        return str(label)
    except ValueError:  # Python refuses to print an integer of thousands of digits.
        return shown(label)


class Terms:
    """An instance's nodes, edges and amounts in the user's own terms."""

    def __init__(self, instance: Instance, room: int = IN_TEXT) -> None:
        self.instance, self.room = instance, room

    def amount(self, on_grid: Exact | None) -> str:
        """A load, demand or capacity."""
        if on_grid is None:
            return "∞"
        return number(unscaled(on_grid, self.instance.demand_scale), self.room)

    def profit(self, on_grid: Exact) -> str:
        return number(unscaled(on_grid, self.instance.profit_scale), self.room)

    def node(self, node: int) -> str:
        """The label, with its side or its quotes where another node would read the same."""
        label = self.instance.labels[node]
        text = _plain(unsided(label))
        if len(self._alike[text]) > 1 and isinstance(unsided(label), str):
            text = repr(unsided(label))
        if isinstance(label, Sided) and self._sides[label.label] > 1:
            text = f"{label.side} {text}"
        return _shortened(printable(text), _LONG_NAME)

    def short_names(self, nodes: Iterable[int]) -> dict[int, str]:
        """Names that fit in a picture. Those that would be equal get the node's position."""
        names = {v: _shortened(self.node(v), _SHORT_NAME) for v in nodes}
        uses = Counter(names.values())
        return {v: name if uses[name] == 1 else f"{name} #{v}" for v, name in names.items()}

    def edge(self, edge: int) -> str:
        u, v = map(self.node, self.instance.ends(edge))
        demand, profit = self.instance.demand[edge], self.instance.profit[edge]
        return f"e{edge}: {u} to {v}, demand {self.amount(demand)}, profit {self.profit(profit)}"

    @cached_property
    def _sides(self) -> Counter[Hashable]:
        return Counter(map(unsided, self.instance.labels))

    @cached_property
    def _alike(self) -> dict[str, list[Hashable]]:
        alike: dict[str, list[Hashable]] = {}
        for label in self._sides:
            alike.setdefault(_plain(label), []).append(label)
        return alike
