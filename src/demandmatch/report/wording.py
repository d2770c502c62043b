"""Numbers and the user's labels as short text. Whatever is rounded or cut is marked so."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Context
from fractions import Fraction
from functools import cached_property

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text, shown, unscaled
from demandmatch.model.origin import Sided, unsided
from demandmatch.presentation.excerpt import display_text
from demandmatch.presentation.text import objective_words

IN_PICTURE, IN_TEXT = 7, 13
"""The most characters of a number that is given in full."""

_SHORT_NAME, _LONG_NAME = 14, 120
_NAME_COLUMNS = ("name", "id", "label", "key", "edge")
_JOINERS = "\u200c\u200d"
"""Not printable by themselves, but part of Persian and Indic words and of emoji."""


def in_full(value: Exact) -> str:
    """Every digit, with separators.

    >>> in_full(Fraction(-12345678901, 10000))
    '-1,234,567.8901'
    """
    return _grouped(decimal_text(value))


def _grouped(text: str) -> str:
    def group(digits: re.Match[str]) -> str:
        return ",".join(re.findall("..?.?", digits[0][::-1]))[::-1]

    return re.sub(r"(?<![.\d])\d{4,}", group, text)


def number(value: Exact, room: int = IN_TEXT) -> str:
    """Every digit if there is room, or else a rounded number that is marked as such.

    >>> number(Fraction(5, 2)), number(Fraction(2, 3)), number(10**30), number(10**30 + 1, 7)
    ('2.5', '≈0.666667', '1e30', '≈1e30')
    """
    text = decimal_text(value)
    if len(text) <= room and "/" not in text:
        return _grouped(text)
    context = Context(prec=room // 2)
    rounded = context.normalize(context.divide(value.numerator, value.denominator))
    text = (
        f"{rounded:f}" if -4 < rounded.adjusted() < room // 2 else f"{rounded:e}".replace("+", "")
    )
    return ("" if Fraction(rounded) == value else "≈") + (text if "e" in text else _grouped(text))


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def printable(text: str) -> str:
    """Control characters, and those that reorder the text around them, as visible escapes."""
    return "".join(c if c.isprintable() or c in _JOINERS else ascii(c)[1:-1] for c in text)


def _shortened(text: str, room: int) -> str:
    """Long names tend to differ at one end or the other, so the middle goes."""
    return text if len(text) <= room else f"{text[: room // 2]}…{text[1 - room // 2 :]}"


def _short_names(
    positions: Iterable[int], named: Callable[[int], str], room: int
) -> dict[int, str]:
    """Names that fit in a picture. Those that would be equal get their positions."""
    names = {i: _shortened(named(i), room) for i in positions}
    uses = Counter(names.values())
    return {i: name if uses[name] == 1 else f"{name} #{i}" for i, name in names.items()}


def _plain(label: Hashable) -> str:
    if isinstance(label, str):
        return str(label) if label and label == " ".join(label.split()) else repr(label)
    try:
        return str(label)
    except ValueError:  # Python refuses to print an integer of thousands of digits.
        return shown(label)


class Vocabulary:
    """An instance's nodes, edges and amounts in the user's own terms."""

    def __init__(self, instance: Instance, room: int = IN_TEXT) -> None:
        self.instance, self.room = instance, room
        self.worth, self.bound, self.sign = objective_words(instance.costs)
        naming = instance.naming
        self.node_noun, self.edge_noun = naming.node_noun, naming.edge_noun
        self.edge_count = naming.own_edge_count(instance)
        self.of_nodes = naming.has_nodes
        self.capacity = "capacity" if self.of_nodes else "maximum"
        self.least = "least load" if self.of_nodes else "minimum"

    def has_load(self, node: int) -> bool:
        """Whether the node's load and limits are numbers that the user wrote."""
        return self.instance.naming.shows_load(self.instance, node)

    def own(self, edges: Iterable[int]) -> list[int]:
        """Those of `edges` that the user gave, without any complements that a reader added."""
        return self.instance.naming.own_edges(self.instance, edges)

    def bound_text(self, node: int, *, upper: bool) -> str:
        """One of the node's limits as the inequality that the user wrote, or nothing."""
        return printable(self.instance.naming.bound_name(self.instance, node, upper=upper) or "")

    def stated_bounds(self, node: int) -> str:
        """The right sides of those inequalities, as `>= 2, <= 5`."""
        named = self.instance.node_name(node)
        bounds = (self.bound_text(node, upper=upper) for upper in (False, True))
        return ", ".join(dict.fromkeys(b.removeprefix(named).strip() for b in bounds if b))

    def amount(self, on_grid: Exact | None) -> str:
        """A load, demand or capacity."""
        if on_grid is None:
            return "∞"
        return number(unscaled(on_grid, self.instance.demand_scale), self.room)

    def limits(self, node: int) -> str:
        """The capacity, after any least load."""
        least, capacity = self.instance.least_load(node), self.instance.capacity[node]
        if not least or least == capacity:
            return "exactly " * bool(least) + self.amount(capacity)
        if capacity is None and not self.of_nodes:
            return f"at least {self.amount(least)}"
        return f"{self.amount(least)}\N{EN DASH}{self.amount(capacity)}"

    def demand(self, edge: int) -> str:
        """At the source and then at the target, where they differ."""
        ends = self.instance.demand[edge], self.instance.demand_at_target[edge]
        return "→".join(map(self.amount, dict.fromkeys(ends)))

    def users_profit(self, on_grid: Exact, edges: int = 1) -> Exact:
        """The profit or cost of so many edges, without the bonus that asks for the most pairs."""
        own = on_grid - edges * self.instance.bonus
        return unscaled(self.sign * own, self.instance.profit_scale)

    def profit(self, on_grid: Exact, edges: int = 1) -> str:
        return number(self.users_profit(on_grid, edges), self.room)

    def gain(self, on_grid: Exact) -> str:
        """More profit, or less cost."""
        return number(unscaled(on_grid, self.instance.profit_scale), self.room)

    def node(self, node: int) -> str:
        """The label, with its side or its quotes where another node would read the same."""
        if not self.of_nodes:
            return _shortened(printable(self.instance.node_name(node)), _LONG_NAME)
        label = self.instance.labels[node]
        text = _plain(unsided(label))
        if len(self._alike[text]) > 1 and isinstance(unsided(label), str):
            text = repr(unsided(label))
        if isinstance(label, Sided) and self._sides[label.label] > 1:
            text = f"{label.side} {text}"
        return _shortened(printable(text), _LONG_NAME)

    def short_names(self, nodes: Iterable[int], room: int = _SHORT_NAME) -> dict[int, str]:
        return _short_names(nodes, self.node, room)

    @staticmethod
    def short_text(text: str) -> str:
        return _shortened(printable(text), _SHORT_NAME)

    @property
    def has_edge_names(self) -> bool:
        return self.edge_noun != "edge" or self._edge_names is not None

    def edge_name(self, edge: int) -> str:
        """The user's own name for it, or else its position."""
        if self.edge_noun != "edge":
            return _shortened(printable(self.instance.edge_name(edge)), _LONG_NAME)
        if self._edge_names is None:
            return f"e{edge}"
        return _shortened(printable(display_text(self._edge_names[edge])), _LONG_NAME)

    def short_edge_names(self, edges: Iterable[int], room: int = _SHORT_NAME) -> dict[int, str]:
        return _short_names(edges, self.edge_name, room)

    def edge_in_text(self, edge: int) -> str:
        """A position says little by itself, so it comes with the edge's ends."""
        if self.has_edge_names:
            return self.edge_name(edge)
        nodes = self.instance.nodes_at(edge)
        ends = "\N{EN DASH}".join([*map(self.node, nodes[:4]), *["…"] * (len(nodes) > 4)])
        return f"e{edge} ({ends})" if ends else f"e{edge}"

    def edge(self, edge: int) -> str:
        u, v = map(self.node, self.instance.ends(edge))
        numbers = (
            f"demand {self.demand(edge)}, {self.worth} {self.profit(self.instance.profit[edge])}"
        )
        return f"{self.edge_name(edge)}: {u} to {v}, {numbers}"

    @cached_property
    def _edge_names(self) -> Sequence[object] | None:
        """A spare column that tells all edges apart: one headed as a name, or else one of words."""
        origin = self.instance.origin
        if origin is None:
            return None
        used = {i for role, i in origin.roles.items() if role != "key"}
        headed = {
            i: heading.strip().lower() in _NAME_COLUMNS
            for i, heading in enumerate(origin.columns)
            if i not in used
        }
        for i in sorted(headed, key=lambda i: not headed[i]):
            texts = {display_text(cell).strip() for cell in origin.cells[i]} - {""}
            words = all(any(map(str.isalpha, text)) for text in texts)
            if len(texts) == self.instance.edge_count and (headed[i] or words):
                return origin.cells[i]
        return None

    @cached_property
    def _sides(self) -> Counter[Hashable]:
        return Counter(map(unsided, self.instance.labels))

    @cached_property
    def _alike(self) -> dict[str, list[Hashable]]:
        alike: dict[str, list[Hashable]] = {}
        for label in self._sides:
            alike.setdefault(_plain(label), []).append(label)
        return alike
