"""A stable-set problem, and the demand-matching instance that Theorem 2.1 makes of it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from demandmatch.model.instance import Instance


@dataclass(frozen=True)
class PlainGraph:
    """A simple graph without numbers."""

    nodes: tuple[Hashable, ...]
    edges: tuple[tuple[Hashable, Hashable], ...]


@dataclass(frozen=True)
class Gadget:
    """The edges that stand for one node v (Figure 1), by their positions in the instance.

    `bar` joins v to its twin. For each neighbour u, an `inner` and an `outer` edge make a path from
    v to the node that stands for the edge uv.
    """

    bar: int
    inner: tuple[int, ...]
    outer: tuple[int, ...]


@dataclass(frozen=True)
class Reduction:
    """`graph` has a stable set of k nodes just if `instance` has a matching of 2m + k edges."""

    graph: PlainGraph = field(repr=False)
    instance: Instance
    gadgets: Mapping[Hashable, Gadget] = field(repr=False)
