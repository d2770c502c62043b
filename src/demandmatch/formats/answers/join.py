"""Which edges an answer means, when it gives their ends or their rows and not their positions.

This is a join of the answer's rows with the edges, on one key after another. Each key splits the
groups of rows and edges that agreed so far. In the end each row must have an edge, and edges that
no key tells apart must be interchangeable.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal, DecimalException
from typing import TypeAlias

from demandmatch.formats.answers.answer import Answer, Reading
from demandmatch.formats.tables.labels import label_key, looks_numeric
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, listed
from demandmatch.model.origin import Sided, unsided

_Match: TypeAlias = tuple[list[int], list[int]]
"""Some rows of the answer, and the edges that they could mean."""


@dataclass(frozen=True)
class JoinKey:
    """One column to join on: its value in each row of the answer, and for any edge."""

    rows: Sequence[Hashable]
    edge: Callable[[int], Hashable]


def text_key(
    cells: Sequence[object], own: Sequence[object], key: Callable[[object], Hashable] = label_key
) -> JoinKey:
    """The join key of an answer's `cells` and the instance's `own`, compared as text."""
    return JoinKey(list(map(key, cells)), lambda e: key(own[e]))


def loose_key(cell: object) -> Hashable:
    """A cell without what a spreadsheet or pandas may change: case, and how a number is spelled."""
    text = label_key(cell).casefold()
    with suppress(DecimalException):
        if (number := Decimal(text.replace(",", "."))).is_finite():
            return number
    return {"true": Decimal(1), "false": Decimal(0), "nan": ""}.get(text, text)


def label_keys(instance: Instance) -> set[str]:
    """The nodes' labels in the form in which they are compared with a table's."""
    return {label_key(unsided(label)) for label in instance.labels}


def further_columns(instance: Instance) -> list[tuple[str, Sequence[object]]]:
    """The instance's columns that have no role, such as an id."""
    own = instance.origin
    if own is None:
        return []
    named = enumerate(zip(own.columns, own.cells, strict=True))
    return [column for i, column in named if i not in own.roles.values()]


@dataclass
class Matcher:
    """Narrows each row down to the edges that agree with it, one join key at a time."""

    reading: Reading
    describe: Callable[[int], str]
    """Names a row of the answer."""
    count: int
    shares: Sequence[Exact] | None = None
    groups: list[_Match] = field(init=False)
    _direction: JoinKey | None = None

    def __post_init__(self) -> None:
        self.groups = [(list(range(self.count)), list(range(self.reading.instance.edge_count)))]

    def bind(self, join_key: JoinKey) -> None:
        """Keep for each row only the edges that agree with it on this key."""
        self.groups = self._split(join_key)

    def consult(self, join_key: JoinKey) -> bool:
        """Do the same only if no row loses its last edge, as a reformatted column may cause."""
        if suits := self._suits(parts := self._split(join_key)):
            self.groups = parts
        return suits

    def _split(self, join_key: JoinKey) -> list[_Match]:
        return [part for group in self.groups for part in _split(group, join_key)]

    def _suits(self, parts: list[_Match]) -> bool:
        return _unmatched(parts) == _unmatched(self.groups)

    def bind_ends(
        self, sources: Sequence[Hashable], targets: Sequence[Hashable], text: bool
    ) -> None:
        """Join on the two ends, which are compared as `text` or as values."""
        instance = self.reading.graph
        if not instance.is_graph or instance.naming.edge_noun == "variable":
            raise InputError(
                f"{self.reading.name}: a source and a target do not say which edge is meant, since "
                "the instance was given as no graph; give positions, a value for each edge, or rows"
            )
        labels = [unsided(label) for label in instance.labels]
        try:
            named = {*sources, *targets}
        except TypeError as fault:
            raise InputError(f"{self.reading.name}: an end is no node's label: {fault}") from None
        if text or not named <= set(labels):
            keys: dict[Hashable, Hashable] = {x: label_key(x) for x in {*labels, *named}}
            known = {keys[label] for label in labels}
            if not known.issuperset(map(keys.__getitem__, named)):
                # A spreadsheet saves the label 1.0 as 1, and 007 as 7.
                numbers = {key: loose_key(key) for key in keys.values() if looks_numeric(str(key))}
                if len({numbers.get(key, key) for key in known}) == len(known):
                    keys = {label: numbers.get(key, key) for label, key in keys.items()}
            labels = [keys[label] for label in labels]
            sources, targets = [keys[u] for u in sources], [keys[v] for v in targets]
        number = {label: v for v, label in enumerate(labels)}
        own = [number[label] for label in labels]
        pairs = [
            (number.get(u, -1), number.get(v, -1)) for u, v in zip(sources, targets, strict=True)
        ]

        def ordered(e: int) -> tuple[int, int]:
            return own[instance.source[e]], own[instance.target[e]]

        if len(number) < len(labels) and isinstance(instance.labels[0], Sided):
            # A label is on both sides, so (u, v) and (v, u) join different nodes.
            self.bind(JoinKey(pairs, ordered))
            return
        self.bind(JoinKey(list(map(_unordered, pairs)), lambda e: _unordered(ordered(e))))
        if instance.origin is not None and instance.origin.directed:
            self._direction = JoinKey(pairs, ordered)

    def follow_keys(self, keys: Sequence[object]) -> bool:
        """Join on multigraph keys: the input's, networkx's or ours. False if none of them fit."""
        instance = self.reading.graph
        if "key" in instance.table.roles:
            own = instance.table.cells[instance.table.roles["key"]]
            if not self.consult(text_key(keys, own, repr)):
                self.bind(text_key(keys, own))
            return True
        numberings = (_default_keys(instance), range(instance.edge_count))
        splits = (self._split(text_key(keys, own)) for own in numberings)
        suited = [parts for parts in splits if self._suits(parts)]
        if suited and self._kinds(suited[0]) != self._kinds(suited[-1]):
            raise InputError(
                f"{self.reading.name}: the instance has no keys, and these could count the edges "
                "between two nodes or all edges; give the positions alone, or demands and profits"
            )
        self.groups = suited[0] if suited else self.groups
        return bool(suited)

    def _kinds(self, groups: list[_Match]) -> list[list[Hashable]]:
        return [[_kind(self.reading.instance, e) for e in edges] for _, edges in groups]

    def answer(self, valued: bool = False) -> Answer:
        """An edge for each row. Rows are `valued` if each has its own share or slot."""
        shares, groups, noun = self.shares, self.groups, self.reading.noun
        for rows, edges in groups:
            for row in () if edges else rows:
                if shares is None or shares[row]:
                    raise Rejected(f"{self.describe(row)}: the instance has no such {noun}")
        if idle := [row for rows, edges in groups if not edges for row in rows]:
            self.reading.log.note(
                f"{self.describe(idle[0])} is no {noun}, but is not chosen ({len(idle):,} such)"
            )
        groups = [group for group in groups if group[1]]
        if (direction := self._direction) is not None:
            groups = [part for group in groups for part in _narrowed(group, direction)]
        found: dict[int, int] = {}
        for rows, edges in groups:
            alike = shares is not None and len({shares[row] for row in rows}) == 1
            if alike and shares is not None and not shares[rows[0]]:
                rows = rows[: len(edges)]
            else:
                self._check_settled(rows, edges, (valued or shares is not None) and not alike)
            found.update(zip(rows, edges, strict=False))
        rows = sorted(found)
        return Answer(
            [found[r] for r in rows], None if shares is None else [shares[r] for r in rows]
        )

    def _check_settled(self, rows: list[int], edges: list[int], valued: bool) -> None:
        """Edges with the same ends and numbers stand for each other; others must be told apart."""
        instance = self.reading.instance
        if len(rows) > len(edges):
            place = self.describe(rows[len(edges)])
            raise Rejected(f"{place}: {instance.edge_name(edges[-1])} is listed twice")
        if len(edges) == 1 or (len(rows) == len(edges) and not valued):
            return
        if len({_kind(instance, e) for e in edges}) > 1:
            if instance.naming.edge_noun == "row":
                raise InputError(
                    f"{self.describe(rows[0])}: this could be any of "
                    f"{instance.naming.edge_list(instance, edges)}; give more of its columns"
                )
            raise InputError(
                f"{self.describe(rows[0])}: this is ambiguous among the parallel edges "
                f"{listed(edges, 5)}; give its position, or its demand and profit too"
            )


def _kind(instance: Instance, edge: int) -> Hashable:
    """An edge's demands at bounded nodes, its profit, and whether it is required.

    Edges that agree in these are interchangeable.
    """
    limited = (end for end in instance.incidences(edge) if _is_limited(instance, end[0]))
    loads = sorted(limited)
    required = bisect_left(instance.required, edge) < bisect_right(instance.required, edge)
    return *loads, instance.profit[edge], required


def _is_limited(instance: Instance, node: int) -> bool:
    return instance.capacity[node] is not None or instance.least_load(node) > 0


def _unordered(pair: tuple[int, int]) -> tuple[int, int]:
    return pair if pair[0] <= pair[1] else (pair[1], pair[0])


def _unmatched(groups: list[_Match]) -> int:
    return sum(len(rows) for rows, edges in groups if not edges)


def _split(group: _Match, join_key: JoinKey) -> Iterable[_Match]:
    parts: dict[Hashable, _Match] = {}
    for row in group[0]:
        parts.setdefault(join_key.rows[row], ([], []))[0].append(row)
    for e in group[1]:
        if (part := parts.get(join_key.edge(e))) is not None:
            part[1].append(e)
    return parts.values()


def _narrowed(group: _Match, join_key: JoinKey) -> Iterable[_Match]:
    parts = _split(group, join_key) if len(group[1]) > 1 else [group]
    return parts if all(edges for _, edges in parts) else [group]


def _default_keys(instance: Instance) -> list[int]:
    """The keys that networkx would give: 0, 1, ... between each two nodes."""
    directed = instance.origin is not None and instance.origin.directed
    counts: dict[tuple[int, int], int] = {}
    keys = []
    for pair in zip(instance.source, instance.target, strict=True):
        pair = pair if directed else _unordered(pair)
        keys.append(counts.get(pair, 0))
        counts[pair] = keys[-1] + 1
    return keys
