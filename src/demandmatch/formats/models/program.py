"""An integer program as an LP or MPS file states it, with exact numbers and the file's names."""

import math
from dataclasses import dataclass, field
from typing import TypeAlias

from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Exact, exact, is_infinite

Bound: TypeAlias = Exact | float
"""An exact number, or plus or minus `math.inf`."""


@dataclass(slots=True)
class Variable:
    """A column. The defaults are those of both formats: continuous, and from 0 upward."""

    name: str
    objective: Exact = 0
    lower: Bound = 0
    upper: Bound = math.inf
    integer: bool = False


@dataclass(slots=True)
class LinearRow:
    """A row: `lower <= sum of coefficient * variable <= upper`, with variables by position."""

    name: str
    terms: dict[int, Exact] = field(default_factory=dict)
    lower: Bound = -math.inf
    upper: Bound = math.inf


@dataclass
class IntegerProgram:
    """The variables in order of first appearance, the rows in order, and the objective."""

    variables: list[Variable] = field(default_factory=list)
    rows: list[LinearRow] = field(default_factory=list)
    maximize: bool = False
    constant: Exact = 0
    position: dict[str, int] = field(default_factory=dict)
    """Each variable's place in `variables`, by name."""

    def column(self, name: str) -> int:
        """The position of the variable of this name, which is added if it is new."""
        position = self.position.setdefault(name, len(self.variables))
        if position == len(self.variables):
            self.variables.append(Variable(name))
        return position


class ModelSyntaxError(InputError):
    """A fault in a model file, at the line of this number from 1."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class NumberCache(dict[str, Exact]):
    """The exact value of each number, by its text. Most files repeat a few texts many times."""

    def __missing__(self, text: str) -> Exact:
        value = self[text] = exact(text, "expected a number")
        return value

    def bound(self, text: str) -> Bound:
        """A number, or an infinity that is spelled as a word."""
        if text[-1:].isalpha() and is_infinite(text.removeprefix("-")):
            return -math.inf if text.startswith("-") else math.inf
        return self[text]
