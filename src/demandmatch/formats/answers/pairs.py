"""Answers as tuples in Python: networkx-style edges, or the cells of a table's rows."""

from collections.abc import Hashable, Sequence

from demandmatch.formats.answers.answer import Answer, Reading
from demandmatch.formats.answers.join import Matcher, text_key
from demandmatch.formats.tables.labels import label_key
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Exact, listed, shown
from demandmatch.model.origin import unsided


def match_pairs(
    reading: Reading, pairs: Sequence[tuple[Hashable, ...]], shares: Sequence[Exact] | None = None
) -> Answer:
    """The answer for networkx-style edges: all `(u, v)`, or all `(u, v, key)`."""
    name, sizes = reading.name, set(map(len, pairs))
    if reading.noun == "row":
        if len(sizes) > 1:
            raise InputError(f"{name}: its rows must all have the same number of cells")
        return _match_cells(reading, pairs, shares)
    if not (sizes <= {2} or sizes == {3}):
        raise InputError(f"{name}: its edges must all be (u, v), or all be (u, v, key)")
    matcher = Matcher(reading, lambda row: f"{name}, {shown(pairs[row])}", len(pairs), shares)
    sources, targets = ([unsided(pair[i]) for pair in pairs] for i in (0, 1))
    matcher.bind_ends(sources, targets, text=False)
    if sizes == {3}:
        keys = [pair[2] for pair in pairs]
        if "key" not in reading.instance.table.roles:
            _check_no_values(reading, keys)
        if not matcher.follow_keys(keys):
            raise InputError(
                f"{name}: in (u, v, key), {listed(dict.fromkeys(keys), 3)} are not the keys of "
                "those edges. For values, give a mapping from (u, v), or a table with the header "
                "source,target,chosen"
            )
    return matcher.answer()


def _match_cells(
    reading: Reading, rows: Sequence[tuple[Hashable, ...]], shares: Sequence[Exact] | None
) -> Answer:
    """Rows of a table with no ends, as tuples. A place means the first column with its cells."""
    own, name = reading.instance.table, reading.name
    matcher = Matcher(reading, lambda row: f"{name}, {shown(rows[row])}", len(rows), shares)
    free = list(range(len(own.columns)))
    for cells in zip(*rows, strict=True):
        keys = set(map(label_key, cells))
        fitting = [i for i in free if keys <= set(map(label_key, own.cells[i]))]
        if not fitting:
            raise InputError(
                f"{name}: no column has all of {listed(dict.fromkeys(cells), 5)}; "
                "give the chosen rows as a table, under the instance's own headings"
            )
        if len(fitting) > 1:
            first, other = (shown(own.columns[i]) for i in fitting[:2])
            reading.log.assume(
                f"{name}: {listed(dict.fromkeys(cells), 3)} were read as {first}, not as {other}; "
                "a table with headings leaves no doubt"
            )
        free.remove(fitting[0])
        matcher.bind(text_key(cells, own.cells[fitting[0]]))
    return matcher.answer() if rows else Answer([])


def _check_no_values(reading: Reading, keys: Sequence[Hashable]) -> None:
    """In a graph without keys, the third of `(u, v, 0)` may as well say that it is not chosen."""
    if set(keys) <= {0, 1}:
        reading.log.assume(
            f"{reading.name}: the third entry of each edge was read as its multigraph key, so "
            "every listed edge is chosen; for values, give a mapping from (u, v)"
        )
