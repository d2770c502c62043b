"""What `solve` returns: a solution, a bound on the optimum, and the certificate of that bound."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeVar

from demandmatch.model.certificates import Certificate
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.model.solving import Ending, MaybeNone, Status, relative_gap

if TYPE_CHECKING:
    from demandmatch.model.obstacle import Obstacle

_Subgraph = TypeVar("_Subgraph", covariant=True)


class _Graph(Protocol[_Subgraph]):
    def edge_subgraph(self, edges: Any) -> _Subgraph: ...


@dataclass(frozen=True)
class Result:
    """A feasible set of edges with a certified upper bound. Numbers are in the user's units."""

    method: str
    edges: tuple[int, ...] = field(repr=False)
    """Positions in the input's edge order, from 0, ascending."""
    profit: Exact | MaybeNone
    """None if the status is infeasible or unknown; `edges` is then empty."""
    upper_bound: Exact | MaybeNone
    """None if the status is infeasible."""
    status: Status
    guarantee: Exact | None
    """The method's factor on this instance, given only if profit x guarantee >= upper_bound."""
    promise: str = field(repr=False)
    """What the theorem adds that this one result cannot show."""
    certificate: Certificate = field(repr=False)
    digest: str = field(repr=False)
    instance: Instance | None = field(default=None, compare=False, repr=False)
    """The instance that was solved; None in a result that was read from a file."""
    interrupted: bool = field(default=False, compare=False, repr=False)
    """Whether Ctrl-C ended the search. The result is checked all the same."""
    ended: Ending | None = field(default=None, compare=False, repr=False)
    """Why the search ended; None for a method that is no search."""
    bound_checked: bool = field(default=True, compare=False, repr=False)
    """False if `solve` had no time to run the checker, and after `load`; `check` runs it."""
    algorithm: str = field(default="", compare=False, repr=False)
    """Which algorithm gave the set, where the method chooses among several."""
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The instance's notes as a file gave them, for a result that is loaded without it."""
    costs: bool = field(default=False, compare=False, repr=False)
    """Likewise, whether the instance had costs."""
    file_version: int = field(default=1, compare=False, repr=False)
    """The version of the file that it was read from, which `save` keeps."""
    checked_by_writer: bool | None = field(default=None, compare=False, repr=False)
    """What the file of a loaded result says of `bound_checked`. It is never believed."""
    stored_description: str = field(default="", compare=False, repr=False)
    """The instance's description, as the file of a loaded result gave it."""

    @property
    def description(self) -> str:
        """One line that says which question was answered."""
        return self.stored_description if self.instance is None else self.instance.description

    @property
    def loaded(self) -> bool:
        """Whether it was read from a file, so that none of its claims has been checked."""
        return self.checked_by_writer is not None

    @property
    def gap(self) -> float | MaybeNone:
        """upper_bound - profit over the larger of their absolute values; None without a set."""
        if self.profit is None:
            return None
        return float(relative_gap(self.profit, self.upper_bound))

    @property
    def obstacle(self) -> "Obstacle | None":
        """For `infeasible`, the few limits that clash: `unserved`, `full`, `required`."""
        from demandmatch.model.obstacle import obstacle

        return obstacle(self._solved(), self.certificate) if self.status == "infeasible" else None

    def rows(self) -> list[dict[str, object]]:
        """The chosen edges as the input's own rows, or edge attributes."""
        return self._solved().rows(self.edges)

    def pairs(self) -> list[tuple[Hashable, ...]]:
        """The chosen edges as `(u, v)`, or as `(u, v, key)` in a multigraph."""
        return self._solved().pairs(self.edges)

    def subgraph(self, graph: _Graph[_Subgraph]) -> _Subgraph:
        """A view of the chosen edges in the networkx graph that the instance was made from."""
        return graph.edge_subgraph(self.pairs())

    def to_frame(self, library: Literal["pandas", "polars"] | None = None) -> Any:
        """The chosen rows as a frame: those of your own frame, with its index, if it came from one.

        Otherwise numbers are numbers, and a pandas index has the edges' positions.
        """
        from demandmatch.presentation import frames

        return frames.to_frame(self._solved(), self.edges, library)

    def mask(self) -> Any:
        """Which edges are chosen, in the input's form: a Series, a matrix, or else an array."""
        from demandmatch.presentation import frames

        return frames.mask(self._solved(), self.edges)

    def loads(self) -> dict[Hashable, Exact]:
        """The load at each node, by label; by `("source", label)` where the sides are apart."""
        from demandmatch.presentation import frames

        return frames.loads(self._solved(), self.edges)

    def _solved(self) -> Instance:
        if self.instance is None:
            raise InputError("this result was loaded without its instance: pass that to `load`")
        return self.instance

    # The wording is imported on use, so that the check of a result file stays small.
    def __str__(self) -> str:
        from demandmatch.presentation.summary import result_summary

        return str(result_summary(self))

    def _repr_html_(self) -> str:
        from demandmatch.presentation.notebook import result_html

        return result_html(self)
