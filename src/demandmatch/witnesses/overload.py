"""What the roundings with bounded overload return. It is no `Result`: the set need not fit."""

from typing import NamedTuple


class Overload(NamedTuple):
    """A set of edges, and by how much it overloads each node."""

    edges: tuple[int, ...]
    """Edge positions, ascending."""
    excess: tuple[int, ...]
    """For each node, how far its load is above its capacity, on the grid; 0 if it is not."""
