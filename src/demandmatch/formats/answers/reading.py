"""Any answer, from a file or from a Python value: which kind it is, and so which reader it gets."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from numbers import Number
from typing import Any, TypeAlias

from demandmatch.arguments.input_log import Severity
from demandmatch.formats.answers.answer import (
    Answer,
    NoSet,
    OutsideSchedule,
    Reading,
    Statement,
    no_solution,
    ratio,
)
from demandmatch.formats.answers.join import label_keys
from demandmatch.formats.answers.lines import PRINTED_ARRAY, read_lines
from demandmatch.formats.answers.lists import number_answer
from demandmatch.formats.answers.matrices import (
    cells_by_position,
    matrix_answer,
    matrix_file_answer,
)
from demandmatch.formats.answers.members import Members, sort_members
from demandmatch.formats.answers.modelling import parse_modelling_json, parse_pyomo_yaml
from demandmatch.formats.answers.names import named_answer
from demandmatch.formats.answers.objects import (
    answer_table,
    index_answer,
    index_of,
    indexed_edges,
    items_of,
    row_unit,
    without_rows_left_out,
)
from demandmatch.formats.answers.pairs import match_pairs
from demandmatch.formats.answers.solver_files import SolverFile, parse_solver_file
from demandmatch.formats.answers.tables import ends_answer, find_answer_table, table_answer
from demandmatch.formats.answers.variables import own_part, variable_names
from demandmatch.formats.files.json_text import Fields, parse_json
from demandmatch.formats.files.source import Hints, Source, collector_paused
from demandmatch.formats.instances.graphs import edge_table
from demandmatch.formats.instances.node_link import make_hashable
from demandmatch.formats.models.writing import PLACEHOLDER
from demandmatch.formats.own.reading import parse_answer, says_it_is_ours
from demandmatch.formats.own.schedules import parse_slots
from demandmatch.formats.tables.frames import is_frame
from demandmatch.formats.tables.labels import json_label, label_key
from demandmatch.formats.tables.table import from_records
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import listed, shown
from demandmatch.model.origin import Grid, Sided
from demandmatch.results.result import Result
from demandmatch.results.schedule import Schedule

AnyAnswer: TypeAlias = Answer | NoSet | OutsideSchedule | Result | Schedule


@collector_paused()
def read_answer(
    instance: Instance, given: object, fractional: bool = False, hints: Hints | None = None
) -> AnyAnswer:
    """The answer in a file or a Python value. The caller closes the log of the hints.

    Raises `InputError` for what cannot be understood, and `Rejected` for an unknown edge.
    """
    name = given.name if isinstance(given, Source) else "the answer"
    hints = given.hints if isinstance(given, Source) else hints or Hints()
    named = ["--chosen-column"] * ("share" in hints.columns)
    options = hints.log.track(name, "option", named, Severity.REFUSED, "this is no table")
    ours = type(given) is tuple and set(map(type, given)) == {int} and given == (*sorted({*given}),)
    reading = Reading(own_part(instance), name, hints, fractional, options, ours)
    if isinstance(given, Result | Schedule):
        return given
    return (
        _from_source(reading, given) if isinstance(given, Source) else _from_value(reading, given)
    )


def _from_source(reading: Reading, source: Source) -> AnyAnswer:
    if source.kind == "json" and not PRINTED_ARRAY.fullmatch(source.text):
        return _from_value(reading, parse_json(source))
    variables = set(variable_names(reading.instance))
    if (solver := parse_pyomo_yaml(source) or parse_solver_file(source, variables)) is not None:
        return _from_solver(reading, solver)
    if (matrix := matrix_file_answer(reading, source)) is not None:
        return matrix
    if (table := find_answer_table(reading, source)) is not None:
        return table_answer(reading, table)
    if source.kind != "workbook" and (answer := read_lines(reading, source)) is not None:
        return answer
    if (answer := ends_answer(reading, source)) is not None:
        return answer
    if isinstance(grid := reading.instance.table.given, Grid):
        why = ""
        try:
            matrix_file_answer(reading, source, insist=True)
        except InputError as error:
            why = f". As a matrix: {error}"
        raise InputError(
            f"{source.name}: this is no answer that can be read. Expected pairs under the header "
            "source,target, or a matrix of values from 0 to 1 with the instance's labels, or "
            f"with none and {grid.shape[0]:,} by {grid.shape[1]:,} cells{why}"
        )
    if variables:
        raise InputError(
            f"{source.name}: this is no answer that can be read. Expected a solver's solution "
            f"file, or a line such as `{variable_names(reading.instance)[0]} 1` for each variable"
        )
    noun, header = reading.noun, "the header source,target"
    if noun == "row":
        header = f"some of the headings {listed(reading.instance.table.columns)}"
    raise InputError(
        f"{source.name}: this is no answer that can be read. Expected a result file, a solver's "
        f"solution file, a list of {noun} positions, a table with {header}, or a "
        f"line such as `y3 1` for each variable, where y<i> is the {noun} at position i from 0"
    )


def _from_value(reading: Reading, value: object) -> AnyAnswer:
    if says_it_is_ours(value):
        return parse_answer(value, reading.name, reading.log)
    if hasattr(value, "is_multigraph"):
        return table_answer(reading, edge_table(value, reading.hints))
    value = without_rows_left_out(reading, value)
    if (matrix := matrix_answer(reading, value)) is not None:
        return matrix
    if is_frame(value):
        return table_answer(reading, answer_table(reading, value))
    # networkx's edge views are mappings too, from pairs to attributes.
    if isinstance(value, Mapping) and not isinstance(value, Set):
        if (solver := parse_modelling_json(value, reading.name)) is not None:
            return _from_solver(reading, solver)
        return _from_members(reading, sort_members(reading, value))
    if _are_index_arrays(reading, value):
        return _from_items(reading, list(zip(*map(items_of, value), strict=True)))
    index, items = index_of(value), items_of(value)
    if not isinstance(items, Iterable) or isinstance(items, str | bytes):
        raise InputError(
            f"{reading.name}: expected a list of {reading.noun}s, found {shown(value)}"
        )
    items = list(items)
    if hasattr(value, "get_indexer") and (answer := index_answer(reading, value)) is not None:
        return answer
    if hasattr(value, "iloc") and _are_values(items) and (edges := indexed_edges(reading, value)):
        return Answer(edges, [ratio(item, reading.name) for item in items])
    if index is not None:
        return _from_series(reading, index, items)
    listing = _from_items(reading, items)
    if isinstance(value, Set) and isinstance(listing, Answer) and listing.shares is not None:
        raise InputError(f"{reading.name}: a set has no order, so it cannot hold values")
    return listing


def _are_index_arrays(reading: Reading, value: object) -> bool:
    """Whether it is a matrix's rows and its columns, as scipy's `linear_sum_assignment` gives."""
    shapes = [getattr(part, "shape", ()) for part in value] if type(value) is tuple else []
    arrays = len(shapes) == 2 and shapes[0] == shapes[1] and len(shapes[0]) == 1
    return arrays and isinstance(reading.instance.table.given, Grid)


def _from_members(reading: Reading, members: Members) -> AnyAnswer:
    said, content = members.statement, members.content
    if isinstance(content, SolverFile):
        return _from_solver(reading, content)
    if isinstance(content, Fields):
        slots = {str(slot): edges for slot, edges in enumerate(parse_slots(content))}
        stated = "lower_bound" in content.members
        return OutsideSchedule(slots, content.integer("lower_bound") if stated else 0)
    if said is not None and content is None:
        return no_solution(reading, said)
    nested = isinstance(content, Mapping) and not isinstance(content, Set)
    answer = _from_mapping(reading, content) if nested else _from_value(reading, content)
    return replace(answer, origin=said) if isinstance(answer, Answer) else answer


def _from_items(reading: Reading, items: list[Any]) -> Answer | OutsideSchedule:
    if all(type(item) is tuple and len(item) == 3 and type(item[2]) is dict for item in items):
        # In networkx's `edges(data=True)`, the attributes tell parallel edges apart.
        items = [{**data, "source": u, "target": v} for u, v, data in items]
    if items and all(hasattr(item, "_asdict") for item in items):
        rows = reading.noun == "row"
        named = (rows or {"source", "target"} <= {*item._fields} for item in items)
        items = [item._asdict() for item in items] if all(named) else items
    if all(type(item) is list and len(item) == 1 for item in items):
        items = [item for (item,) in items]  # An array of one column.
    kinds = set(map(type, items))
    if kinds == {str} and not (reading.fractional and items[0][:1].isdigit()):
        return named_answer(reading, items)
    if all(issubclass(kind, Number | str) or kind.__name__.startswith("bool") for kind in kinds):
        return number_answer(reading, items)
    if all(issubclass(kind, list | tuple) for kind in kinds):
        return match_pairs(
            reading, cells_by_position(reading, [_pair(reading, item) for item in items])
        )
    if all(issubclass(kind, Mapping) for kind in kinds):
        table = from_records(reading.name, row_unit(reading), items, reading.hints)
        make_hashable(table, *(i for i, c in enumerate(table.columns) if c in ("source", "target")))
        return table_answer(reading, table)
    stray = next((item for item in items if not isinstance(item, Number)), items[0])
    raise InputError(
        f"{reading.name}: expected {reading.noun} positions (integers from 0), a value for each "
        f"{reading.noun}, or {'rows' if reading.noun == 'row' else '(u, v) pairs'}, "
        f"found {shown(stray)}"
    )


def _pair(reading: Reading, item: Sequence[Any]) -> tuple[Hashable, ...]:
    ends = item
    if len(item) > 2 and isinstance(item[-1], Mapping):
        # networkx adds the attributes with `edges(keys=True, data=True)`.
        ends = item[:-1]
        own = reading.instance.table.columns
        for name in item[-1].keys() - own:
            reading.log.assume(f"{reading.name}: the attribute {shown(name)} plays no part")
    try:
        pair = tuple(map(json_label, ends))
        hash(pair)
    except (InputError, TypeError):
        raise InputError(f"{reading.name}: {shown(item)} is not a pair of labels") from None
    return pair


def _from_series(
    reading: Reading, index: list[Hashable], items: list[Any]
) -> Answer | OutsideSchedule:
    """Values belong to their index entries. Positions and pairs need no index."""
    numbered = all(type(entry) is int for entry in index)
    flags = _are_values(items)
    if numbered and not flags and not _are_targets(reading, index, items):
        reading.log.note(f"{reading.name}: its values are the answer; its index plays no part")
        return _from_items(reading, items)
    if numbered and flags:
        reading.log.assume(
            f"{reading.name}: its index was read as the {reading.noun}s' positions, and its values "
            "as how much of each is taken; to leave the index out, pass .to_numpy()"
        )
    return _from_entries(reading, index, items)


def _are_values(items: list[Any]) -> bool:
    return all(
        isinstance(item, float) or (isinstance(item, int) and item in (0, 1)) for item in items
    )


def _from_mapping(reading: Reading, shares: Mapping[Any, object]) -> Answer:
    if not shares and not reading.fractional:
        raise InputError(f"{reading.name}: the object is empty; the empty set is []")
    for key, value in shares.items():
        if isinstance(value, list | dict):
            raise InputError(
                f'{reading.name}: {shown(key)} holds no number, and there is no list of "edges". '
                'Write the chosen positions under that name, or each variable as in {"y3": 1}'
            )
    return _from_entries(reading, list(shares), list(shares.values()))


def _from_entries(reading: Reading, keys: list[Any], values: list[Any]) -> Answer:
    """Each edge with its value, or each source with its target."""
    if _are_targets(reading, keys, values):
        if not all(value in (0, 1, "0", "1") for value in values):
            return match_pairs(reading, list(zip(keys, values, strict=True)))
        reading.log.assume(
            f"{reading.name} was read as a value for each edge, not as a target for each source; "
            "for that, give (source, target) pairs"
        )
    return named_answer(reading, keys, values)


def _are_targets(reading: Reading, keys: list[Any], values: list[Any]) -> bool:
    """Whether all of these are labels: of any nodes if text, or else of the two sides."""
    if not values or not set(map(type, values)) <= {int, str}:
        return False
    if all(type(value) is str and not value[:1].isdigit() for value in values):
        if reading.noun == "row":
            return True
        return set(map(label_key, [*keys, *values])) <= label_keys(reading.instance)
    sided = (label for label in reading.instance.labels if isinstance(label, Sided))
    known = {(label.side, label_key(label.label)) for label in sided}
    sides = {"source": keys, "target": values}
    return all((side, label_key(x)) in known for side, labels in sides.items() for x in labels)


def _from_solver(reading: Reading, solver: SolverFile) -> Answer | NoSet:
    said, count = (
        Statement(solver.solver, solver.status, solver.objective),
        reading.instance.edge_count,
    )
    if not solver.solved:
        return no_solution(reading, said)
    if solver.columns not in (None, max(count, 1)):
        raise InputError(
            f"{reading.name} has {solver.columns} variables and the instance has {count} "
            f"{reading.noun}s: it is cut short, or from another model"
        )
    variables, entries = variable_names(reading.instance), solver.values
    if variables and solver.by_position:
        entries = [(name, value) for name, (_, value) in zip(variables, entries, strict=True)]
    if PLACEHOLDER not in variables:
        entries = [entry for entry in entries if entry[0] != PLACEHOLDER]
    if not count and solver.columns:
        entries = []
    names, values = [name for name, _ in entries], [value for _, value in entries]
    return replace(named_answer(reading, names, values), origin=said)
