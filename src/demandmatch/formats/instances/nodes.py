"""Which nodes a label means, and which labels may have been meant for one node."""

import re
import unicodedata
from collections.abc import Container, Hashable, Iterator, Sequence
from typing import cast

from demandmatch.arguments.input_log import InputLog
from demandmatch.formats.tables.labels import cell_text, label_key, names_total, trimmed
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.numbers import listed, shown
from demandmatch.model.origin import Side, Sided, unsided

_SIDES: dict[Side, str] = {
    "source": "source sources src from in input ingress left",
    "target": "target targets dst destination to out output egress right",
}
_SHEET_ERROR = re.compile(r"\0(#(?:N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!))(?=\0)")
_PADDING = (re.compile(r"\x000+(?=[0-9][0-9.]*+\0)"), re.compile(r"\.(?<=[0-9]\.)0+\0"))
"""The zeros that a spreadsheet takes off a number, and those that pandas puts after it."""


class Nodes:
    """Finds the nodes that a row of a table is about, by label or else by the label's text."""

    def __init__(self, index: dict[Hashable, int]) -> None:
        """`index` numbers its labels in order, from 0."""
        self.labels = list(index)
        self.index = index
        self._by_text: dict[str, list[int]] | None = None

    def add(self, label: Hashable) -> int:
        """The number of the node with this label, which is added if it is new."""
        if label not in self.index:
            self.index[label] = len(self.labels)
            self.labels.append(label)
        return self.index[label]

    def named(self, table: Table, row: int, label: Hashable, side: Side | None) -> list[int]:
        """The one node with this label, or the two that it names on the two sides."""
        if side is None and label in self.index:
            return [self.index[label]]
        sides = (side,) if side else tuple(_SIDES)
        if found := [self.index[key] for s in sides if (key := Sided(s, label)) in self.index]:
            return found
        if table.unit == "node":
            return []
        found = [
            v
            for v in self._with_text(label_key(label))
            if not isinstance(known := self.labels[v], Sided) or known.side in sides
        ]
        if len(names := {unsided(self.labels[v]): None for v in found}) > 1:
            raise InputError(f"{table.place(row)}: {shown(label)} could be any of {listed(names)}")
        return found

    def _with_text(self, text: str) -> list[int]:
        if self._by_text is None:
            # Most labels are their own text, and `index` has those already.
            self._by_text = {}
            for v, known in enumerate(self.labels):
                if (key := label_key(unsided(known))) != known:
                    self._by_text.setdefault(key, []).append(v)
        itself = [self.index[text]] if text in self.index else []
        return itself + self._by_text.get(text, [])


def node_rows(
    table: Table, nodes: Nodes, bipartite: bool
) -> Iterator[tuple[int, Hashable, Side | None]]:
    """Each row of a table of nodes: its position, its label and any side."""
    labels = table.labels(table.require("node"))
    column = table.find("side") if bipartite else None
    for row, label in enumerate(labels):
        totals = not table.typed and len(labels) > 1 and names_total(str(label))
        if totals and not nodes.named(table, row, label, None):
            table.hints.log.note(f"{table.place(row)}: this row of totals was left out")
        else:
            side = None if column is None else _side(table, row, table.cells[column][row])
            yield row, label, side


def _side(table: Table, row: int, cell: object) -> Side | None:
    if not trimmed(cell) or (word := plain_name(trimmed(cell))) == "both":
        return None
    for side, words in _SIDES.items():
        if word in words.split():
            return side
    raise InputError(f"{table.place(row)}: the side {shown(cell)} is neither source nor target")


def report_doubtful_labels(
    log: InputLog,
    name: str,
    labels: Sequence[Hashable],
    listed_nodes: Container[int],
    noun: str = "node",
) -> None:
    """Labels stay as they are written. Where one looks like a slip, the user is told.

    Two spellings that both have a capacity of their own are meant to be two nodes.
    """
    # One long text keeps the work on a large graph in compiled loops.
    textual = set(map(type, labels)) == {str}
    written = "\0".join(
        ["", *(cast("Sequence[str]", labels) if textual else map(_spelling, labels)), ""]
    )
    if errors := dict.fromkeys(_SHEET_ERROR.findall(written) if "#" in written else ()):
        log.assume(f"{name}: a spreadsheet's error was read as a {noun}: {listed(errors)}")
    text = " ".join(unicodedata.normalize("NFKC", written).casefold().split())
    text = text.replace(" \0", "\0").replace("\0 ", "\0")
    for padding in _PADDING:
        text = padding.sub("\0", text)
    if textual and text == written:
        return
    keys = text.split("\0")[1:-1]
    if len(keys) != len(labels) or len(set(keys)) == len(keys):
        return
    alike: dict[Hashable, list[int]] = {}
    for v, (label, key) in enumerate(zip(labels, keys, strict=True)):
        alike.setdefault((label.side, key) if isinstance(label, Sided) else key, []).append(v)
    groups = [g for g in alike.values() if len(g) > 1 and any(v not in listed_nodes for v in g)]
    if groups:
        spellings = "; ".join(" and ".join(shown(labels[v]) for v in g[:3]) for g in groups[:5])
        more = f"; and {len(groups) - 5:,} more" if len(groups) > 5 else ""
        log.assume(f"{name}: these are spelled alike, but are different {noun}s: {spellings}{more}")


def _spelling(label: Hashable) -> str:
    return cell_text(unsided(label))
