"""An answer as the user's own rows, in a table that `check` reads back."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain

from demandmatch.formats.files.output import write_bytes, write_text
from demandmatch.formats.files.source import FilePath
from demandmatch.formats.tables.delimited import delimited_text
from demandmatch.formats.tables.labels import label_key
from demandmatch.formats.tables.workbook import workbook_bytes
from demandmatch.model.headings import added_column
from demandmatch.model.instance import Instance
from demandmatch.model.origin import unsided

KINDS = ("csv", "tsv", "xlsx")


def write_rows(
    path: FilePath,
    kind: str,
    instance: Instance,
    edges: Sequence[int],
    slots: Sequence[int] | None = None,
) -> None:
    """Write these edges' rows, with a slot for each if they are a schedule."""
    table, edges = instance.table, instance.naming.own_edges(instance, edges)
    header = list(table.columns)
    columns: list[Iterable[object]] = [map(cells.__getitem__, edges) for cells in table.cells]
    if kind == "xlsx":
        labels = {table.roles.get(role) for role in ("source", "target", "key")}
        columns = [c if i in labels else map(_as_number, c) for i, c in enumerate(columns)]
    if instance.naming.edge_noun != "row" and _labels_need_positions(
        instance.naming.graph or instance
    ):
        # In front, it keeps a row with an empty label from looking like a comment or a total.
        header, columns = [added_column(instance, "position"), *header], [edges, *columns]
    if slots is not None:
        header, columns = [*header, added_column(instance, "slot")], [*columns, slots[: len(edges)]]
    rows = zip(*columns, strict=True)
    if kind == "xlsx":
        write_bytes(path, [workbook_bytes(header, rows)])
    else:
        delimiter = "\t" if kind == "tsv" else ";" if table.delimiter == ";" else ","
        # Without the mark that the input had, Excel would show its accents garbled.
        write_text(path, chain(["\ufeff"] * table.bom, delimited_text(header, rows, delimiter)))


def _labels_need_positions(instance: Instance) -> bool:
    """Whether text cannot tell the nodes apart, as with the number 1 and the string "1".

    A cell of many ends is not read back, so such rows need their positions too.
    """
    if "ends" in instance.table.roles or not {"source", "target"} & instance.table.roles.keys():
        return "ends" in instance.table.roles
    labels = {unsided(label) for label in instance.labels}
    keys = set(map(label_key, labels))
    return len(keys) < len(labels) or "" in keys


def _as_number(cell: object) -> object:
    """The cell as a number where a sheet would show the very same digits."""
    with suppress(ValueError):
        if re.fullmatch(r"-?[0-9.]{1,15}", text := str(cell)):
            number = float(text) if "." in text else int(text)
            return number if str(number) == text else cell
    return cell
