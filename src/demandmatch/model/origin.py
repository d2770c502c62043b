"""The input's own table of edges, kept so that an answer can be given in the same terms."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from demandmatch.model.naming import GRAPH_NAMING, Naming

Side: TypeAlias = Literal["source", "target"]


class Sided(NamedTuple):
    """A node's label in an instance that keeps sources and targets apart."""

    side: Side
    label: Hashable

    def __repr__(self) -> str:
        return f"{self.side} {self.label!r}"


def unsided(label: Hashable) -> Hashable:
    """A label as the user wrote it."""
    return label.label if isinstance(label, Sided) else label


@dataclass(frozen=True)
class EndLabels(Sequence[Hashable]):
    """The label at one end of each edge. A view, so that a million edges hold no copies of them."""

    labels: Sequence[Hashable] = field(repr=False)
    ends: Sequence[int] = field(repr=False)

    def __len__(self) -> int:
        return len(self.ends)

    def __getitem__(self, edge: Any) -> Any:
        return unsided(self.labels[self.ends[edge]])


@dataclass(frozen=True)
class Rendered(Sequence[object]):
    """A column whose cells are computed when they are asked for."""

    length: int
    cell: Callable[[int], object] = field(repr=False)

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, edge: Any) -> Any:
        return self.cell(range(self.length)[edge])


@dataclass(frozen=True, eq=False)
class Grid:
    """The form of a matrix. Its rows are the first nodes, and its columns the next."""

    shape: tuple[int, int]
    axes: tuple[Any, Any] | None = None
    """The index and columns of a pandas frame."""
    sparse: bool = False


class WholeFrame(NamedTuple):
    """A frame, and the position in it of each edge's row."""

    frame: Any
    positions: Sequence[int]


@dataclass(frozen=True)
class Origin:
    """The input's edges as a table: one sequence of cells for each column, None where absent."""

    columns: tuple[str, ...]
    cells: tuple[Sequence[object], ...] = field(repr=False)
    roles: Mapping[str, int]
    """The column of each role that the input has: source, target, demand, source_demand,
    target_demand, ends, profit, cost, required, and a multigraph's key."""
    directed: bool = False
    delimiter: str = ","
    bom: bool = False
    """Whether the input's text began with a byte-order mark."""
    given: object = field(default=None, repr=False, compare=False)
    """A copy of the frame, or the `Grid` of the matrix, so that an answer can take that form."""
    naming: Naming = field(default=GRAPH_NAMING, repr=False, compare=False)
    whole: WholeFrame | None = field(default=None, repr=False, compare=False)
    """The user's frame, if `given` lacks some of its rows, such as totals."""

    def extras(self) -> dict[str, Sequence[object]]:
        """The columns that play no part in the problem, by name."""
        used = {column for role, column in self.roles.items() if role != "key"}
        return {name: self.cells[i] for i, name in enumerate(self.columns) if i not in used}
