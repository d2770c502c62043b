"""Answers that name their edges: by a variable, a position, their ends or the user's own id."""

import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import compress

from demandmatch.formats.answers.answer import Answer, Reading, is_feasible, ratio
from demandmatch.formats.answers.join import further_columns
from demandmatch.formats.answers.objects import index_of
from demandmatch.formats.answers.pairs import match_pairs
from demandmatch.formats.answers.variables import variable_answer, variable_names
from demandmatch.formats.matrices.evidence import names_labels
from demandmatch.formats.tables.labels import heading_words, label_key, trimmed
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Exact, listed, shown

_POSITION = re.compile(r"(-?[0-9]{1,18})(?:\.0+)?")
_NUMBER = "(0|[1-9][0-9]{0,17})"
VARIABLE = re.compile(rf"([^\W\d]{{1,40}}?)(?:_?{_NUMBER}|\[{_NUMBER}\]|\({_NUMBER}\))")
"""A variable with one index, as people and modelling libraries write it."""
_BY_ENDS = re.compile(r"(\w{1,40})\[\(?['\"]?([^,'\"]+)['\"]?, ?['\"]?([^,'\"]+?)['\"]?\)?\]")


def named_answer(
    reading: Reading,
    names: Sequence[object],
    values: Sequence[object] | None = None,
    are_positions: bool = False,
) -> Answer:
    """The edges of these names, which are all of one kind, with a value for each if given."""
    shares = None
    if values is not None:
        valued = zip(names, values, strict=True)
        shares = [
            int(value)
            if type(value) is str and value in ("0", "1")
            else ratio(value, f"{reading.name}, {shown(name)}")
            for name, value in valued
        ]
    if (variables := variable_names(reading.instance)) and set(map(type, names)) <= {str}:
        texts = list(map(trimmed, names))
        if not all(map(_POSITION.fullmatch, texts)) or set(texts) <= set(variables):
            return variable_answer(reading, texts, shares)
    if (pairs := _pairs(names)) is not None:
        return match_pairs(reading, pairs, shares)
    texts = list(map(trimmed, names))
    if not all(found := list(map(_POSITION.fullmatch, texts))):
        return Answer(_named_edges(reading, texts), shares)
    numbers = [int(number[1]) for number in found if number]
    if are_positions:
        _check_counted_from_0(reading, numbers)
    return Answer(numbers if are_positions else positions(reading, numbers, shares), shares)


def _named_edges(reading: Reading, texts: Sequence[str]) -> list[int]:
    readings = [edges for _, edges in _by_own_column(reading, texts)]
    variables = list(map(VARIABLE.fullmatch, texts))
    if readings and not all(found and found[0] == f"y{found[2]}" for found in variables):
        found = readings[0]
    else:
        found = _by_variable(reading, texts, variables)
    if any(edges != found for edges in readings):
        raise InputError(
            f"{reading.name}: {listed(texts, 3)} could name different {reading.noun}s; "
            "put them in a table, under the heading that they have in the instance"
        )
    return found


def positions(
    reading: Reading, numbers: list[int], shares: Sequence[Exact] | None = None
) -> list[int]:
    """The edges that bare numbers mean: positions from 0, unless they may be the user's own ids.

    Where both are possible, positions are taken, with a warning unless the verdict is the same. But
    an answer that is infeasible only as positions is refused, so that none is refuted on a guess.
    """
    instance = reading.instance

    def passes(edges: list[int]) -> bool:
        taken = (
            edges
            if shares is None
            else [e for e, x in zip(edges, shares, strict=True) if 2 * x > 1]
        )
        return is_feasible(instance, taken)

    for column, edges in _by_own_column(reading, map(str, numbers), ids_only=True):
        if (sorted(edges) != sorted(numbers)) if shares is None else edges != numbers:
            ids = f"the instance's {f'column {shown(column)}' if column else 'index'}"
            if not all(0 <= e < instance.edge_count for e in numbers):
                reading.log.note(f"{reading.name}: the numbers were read as ids, from {ids}")
                return edges
            own = "put them under its heading" if column else "pass them as a pandas Index"
            advice = f"for ids, {own}; for positions, use the heading position, or write y3 for 3"
            if not passes(numbers) and (reading.fractional or passes(edges)):
                raise InputError(
                    f"{reading.name}: the numbers could be positions from 0, or ids from {ids}; "
                    + advice
                )
            worth = {sum(instance.profit[e] for e in chosen) for chosen in (numbers, edges)}
            reading.assume_positions(
                f"the numbers were read as positions from 0, not as ids from {ids}; {advice}",
                harmless=shares is None and len(worth) == 1 and passes(edges),
            )
    _check_counted_from_0(reading, numbers)
    return numbers


def _check_counted_from_0(reading: Reading, numbers: Sequence[int]) -> None:
    count = reading.instance.edge_count
    if count > 1 and len(numbers) == count and sorted(numbers) == list(range(1, count + 1)):
        raise InputError(
            f"{reading.name}: it numbers the {reading.noun}s from 1 to {count:,}; "
            f"number them from 0 to {count - 1:,}, as `demandmatch export` does"
        )


def _pairs(names: Sequence[object]) -> list[tuple[Hashable, ...]] | None:
    """Tuples, or variables such as `x[a,b]`."""
    if names and all(isinstance(name, tuple) for name in names):
        return [name for name in names if isinstance(name, tuple)]
    if not names or not all(isinstance(name, str) and name.endswith("]") for name in names):
        return None
    found = [match for name in names if (match := _BY_ENDS.fullmatch(str(name)[:500]))]
    if len(found) < len(names) or len({match[1] for match in found}) > 1:
        return None
    return [(match[2], match[3]) for match in found]


def _by_own_column(
    reading: Reading, texts: Iterable[str], ids_only: bool = False
) -> list[tuple[str, list[int]]]:
    """Each further column of the instance that has all of these once, with their edges.

    The index of the instance's frame is such a column, with no name.
    """
    own, columns = reading.instance.table, further_columns(reading.instance)
    if ids_only:
        named = (names_labels(name) or heading_words(name) == "edge" for name, _ in columns)
        first = (name == own.columns[0] and name.strip() for name, _ in columns)
        columns = list(compress(columns, map(any, zip(named, first, strict=True))))
    if (index := index_of(own.given)) is not None:
        columns.append(("", index))
    keys = list(map(label_key, texts)) if columns else []
    found = []
    for name, cells in columns:
        edge_of = {label_key(cell): e for e, cell in enumerate(cells)}
        if len(edge_of) == len(cells) and all(key in edge_of for key in keys):
            found.append((name, [edge_of[key] for key in keys]))
    return found


def _by_variable(
    reading: Reading, texts: Sequence[str], variables: Sequence[re.Match[str] | None]
) -> list[int]:
    """What is not named as in our model is taken only where its index clearly counts from 0."""
    known = [found for found in variables if found]
    stem = "y" if any(found[1] == "y" for found in known) or not known else known[0][1]
    for text, found in zip(texts, variables, strict=True):
        if found is None or found[1] != stem:
            # Among the user's own ids, the one to blame is the first that is none.
            own = {label_key(x) for _, cells in further_columns(reading.instance) for x in cells}
            strangers = (x for x in texts if text in own and label_key(x) not in own)
            raise _unknown(reading, next(strangers, text))
    numbers = [int(found[2] or found[3] or found[4]) for found in known]
    _check_counted_from_0(reading, numbers)
    if all(text == f"y{e}" for text, e in zip(texts, numbers, strict=True)):
        return numbers
    if (last := max(numbers)) >= reading.instance.edge_count or (stem != "y" and min(numbers)):
        raise _unknown(reading, texts[numbers.index(last)])
    if stem != "y" or min(numbers):
        reading.log.assume(
            f"{reading.name}: {shown(texts[0])} was read as the {reading.noun} at position "
            f"{numbers[0]}, counted from 0, and so on"
        )
    return numbers


def _unknown(reading: Reading, name: str) -> InputError:
    advice = "name the edge at position i, counted from 0, y<i>, as `demandmatch export` does"
    if (noun := reading.noun) == "row":
        advice = "give the chosen rows as a table, under the instance's own headings"
    elif re.fullmatch("[XC][0-9]{7}", name):
        advice = (
            "PuLP renames the variables in the files that it gives to a solver, and reorders them. "
            "Call the edge at position i y<i>, and write a line of each one's name and varValue"
        )
    elif re.fullmatch("[xC][0-9]+", name):
        advice += "; Pyomo keeps your names only with symbolic_solver_labels=True"
    return InputError(f"{reading.name}: cannot tell which {noun} {shown(name)} is: {advice}")
