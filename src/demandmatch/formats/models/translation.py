"""A 0-1 program as an instance: each variable is an edge, and each row a node.

A demand is at least 0, so a row with mostly negative coefficients is negated. For each negative
coefficient that remains, c x is replaced by c + |c| x', where the complement x' = 1 - x is a
further edge, and a node with a load of exactly 1 ties the two together. A variable that is fixed at
1 is a required edge, and one that is fixed at 0 has an end at a node of capacity 0. The objective's
constant is a required edge with no ends. So the program's solutions and the instance's feasible
sets correspond one to one, with the same objective values.
"""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate, chain

from demandmatch.arguments.building import build_hypergraph
from demandmatch.formats.models.naming import AddedNode, ModelNaming, StatedRow
from demandmatch.formats.models.program import Bound, IntegerProgram, LinearRow, Variable
from demandmatch.formats.models.writing import PLACEHOLDER, REQUIRED_ROW
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text, listed, shown

_HALVES = {r"m([0-9]+)": r"n\1", "r_l_(.*)": r"r_u_\1", "(.*)_lhs": r"\1_rhs", "(.*)lo": r"\1up"}
"""How `export`, Pyomo, SCIP and HiGHS name the lower and the upper half of a range."""


class Translation:
    """The nodes and edges of a program, built on construction. `name` is its file's."""

    def __init__(self, program: IntegerProgram, name: str) -> None:
        self.program, self.name = program, name
        _drop_placeholders(program)
        self.ends: list[dict[int, Exact]] = [{} for _ in program.variables]
        """Each edge's demand, by node."""
        self.labels: list[Hashable] = []
        self.least: list[Exact] = []
        self.capacity: list[Bound] = []
        self.required: list[int] = []
        self.complement: dict[int, int] = {}
        self.rows: list[StatedRow] = []
        self.constants = self._continuous_constants()
        self._add_rows()
        for variable, edge in self.complement.items():
            node = self.add_node(AddedNode("complement", program.variables[variable].name), 1, 1)
            self.ends[variable][node] = self.ends[edge][node] = 1
        for edge, column in enumerate(program.variables):
            if not column.lower <= 0 <= column.upper:
                self.required.append(edge)
            if not column.lower <= 1 <= column.upper:
                self.ends[edge][self.add_node(AddedNode("fixed", column.name), 0, 0)] = 1
        if program.constant:
            self.required.append(len(self.ends))
            self.ends.append({})

    def add_node(self, label: Hashable, least: Exact, capacity: Bound) -> int:
        """The number of a new node."""
        self.labels.append(label)
        self.least.append(least)
        self.capacity.append(capacity)
        return len(self.labels) - 1

    def objective(self) -> list[Exact]:
        """Each edge's coefficient in the objective."""
        own = [variable.objective for variable in self.program.variables]
        return [*own, *[0] * len(self.complement), *filter(None, [self.program.constant])]

    def naming(self) -> ModelNaming:
        """The file's words for the nodes and edges."""
        names = [variable.name for variable in self.program.variables]
        return ModelNaming(names, list(self.complement), self.rows, self.constants)

    def instance(self) -> Instance:
        """The instance, with no origin or notes."""
        names = [*self.program.position, "the objective"]
        return build_hypergraph(
            self.labels,
            self.capacity,
            [0, *accumulate(map(len, self.ends))],
            list(chain.from_iterable(self.ends)),
            list(chain.from_iterable(map(dict.values, self.ends))),
            self.objective(),
            node_place=lambda v: f"{self.name}, row {shown(self.labels[v])}",
            edge_place=lambda e: f"{self.name}, {shown(names[min(e, len(names) - 1)])}",
            min_load=self.least,
            required=self.required,
            costs=not self.program.maximize,
        )

    def _continuous_constants(self) -> list[int]:
        """The continuous variables that can only be 1; an error if any variable is not binary."""
        variables = self.program.variables
        for row in self.program.rows:
            if len(row.terms) == 1 and row.lower == row.upper:
                ((position, coefficient),) = row.terms.items()
                column = variables[position]
                if not column.integer and coefficient == row.upper != 0:
                    column.lower, column.upper = max(1, column.lower), min(1, column.upper)
        if others := [variable for variable in variables if not _is_binary(variable)]:
            first, more = others[0], listed((variable.name for variable in others[1:]), 3)
            low, high = (str(x) if isinstance(x, float) else decimal_text(x) for x in _range(first))
            raise InputError(
                f"{self.name}: the variable {shown(first.name)} is "
                f"{'a general integer' if first.integer else 'continuous'}, from {low} to {high}"
                + (f"; nor are these binary: {more}" if more else "")
                + ". Only a model whose variables are all binary is an instance"
            )
        return [j for j, column in enumerate(variables) if not column.integer and column.lower == 1]

    def _add_rows(self) -> None:
        rows = _uniquely_named(self.program.rows)
        for row in rows.values():
            if 0 in row.terms.values():
                row.terms = {j: c for j, c in row.terms.items() if c}
        halves = _lower_halves(rows)
        merged = {half.name for half in halves.values()}
        for name, row in rows.items():
            if name == REQUIRED_ROW and _takes_all(row):
                self.required += row.terms
            elif name not in merged:
                self._add_row([row, halves[name]] if name in halves else [row])

    def _add_row(self, halves: Sequence[LinearRow]) -> None:
        """One node for one row, or for two with the same left side."""
        terms, lower, upper = halves[0].terms, halves[-1].lower, halves[0].upper
        if lower == math.inf or upper == -math.inf:
            raise InputError(f"{self.name}: the row {shown(halves[0].name)} has an infinite limit")
        excess = 2 * sum(c < 0 for c in terms.values()) - len(terms)
        # The sign that needs fewer complements, or else the one that gives a capacity.
        sign = -1 if excess > 0 or (terms and not excess and upper == math.inf) else 1
        node = len(self.labels)
        moved: Exact = 0
        for variable, coefficient in terms.items():
            if (demand := sign * coefficient) > 0:
                self.ends[variable][node] = demand
                continue
            edge = self.complement.setdefault(variable, len(self.ends))
            self.ends += [{}] * (edge == len(self.ends))
            self.ends[edge][node] = -demand
            moved -= demand
        least, most = (
            x if isinstance(x, float) else sign * x + moved for x in (lower, upper)[::sign]
        )
        least = 0 if isinstance(least, float) else max(0, least)
        if isinstance(most, float):
            most = math.inf
        elif most < 0:
            least, most = max(least, -most), 0  # No load meets either pair of limits.
        self.add_node(halves[0].name, least, most)
        self.rows += [
            StatedRow(r.name, node, r.lower, r.upper, sign, -sign * moved) for r in halves
        ]


def _range(variable: Variable) -> tuple[Bound, Bound]:
    return variable.lower, variable.upper


def _is_binary(variable: Variable) -> bool:
    """Whether it can take no value but 0 or 1."""
    if variable.integer:
        return variable.lower > -1 and variable.upper < 2
    return _range(variable) in ((0, 0), (1, 1))


def _takes_all(row: LinearRow) -> bool:
    return set(row.terms.values()) == {1} and (row.lower, row.upper) == (len(row.terms), math.inf)


def _drop_placeholders(program: IntegerProgram) -> None:
    """Take out what `export` adds to a model that would have no row, or no variable."""
    idle = Variable(PLACEHOLDER, upper=1, integer=True)
    if program.rows == [LinearRow(PLACEHOLDER, {0: 1}, upper=1)] and program.variables[0].integer:
        program.rows = [] if program.variables[0].upper <= 1 else program.rows
    if program.variables == [idle] and not any(any(row.terms.values()) for row in program.rows):
        program.variables, program.position = [], {}


def _uniquely_named(rows: Sequence[LinearRow]) -> dict[str, LinearRow]:
    """The rows by name. One with no name is `R` and its number from 1, which a repeat gets too."""
    given, named = {row.name for row in rows}, dict[str, LinearRow]()
    for number, row in enumerate(rows, 1):
        if not row.name and f"R{number}" not in given:
            row.name = f"R{number}"
        while not row.name or row.name in named:
            row.name = f"{row.name or 'R'} (row {number})"
        named[row.name] = row
    return named


def _lower_halves(rows: Mapping[str, LinearRow]) -> dict[str, LinearRow]:
    """By the name of a row with only an upper bound, its twin with only a lower one."""
    halves = {}
    for name, row in rows.items():
        for lower, upper in _HALVES.items() if row.upper == math.inf else ():
            twin = rows.get(found.expand(upper)) if (found := re.fullmatch(lower, name)) else None
            if (
                twin is not None
                and twin.lower == -math.inf
                and twin.terms == row.terms
                and twin.upper != math.inf
            ):
                halves[twin.name] = row
    return halves
