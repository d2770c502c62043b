"""The witness of Section 6."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Recurrence:
    """The table of Theorem 6.1 on a rooted forest, and the demand matching built from it.

    `parent_edge`, `alpha` and `beta` have an entry for each node of the instance.
    """

    order: tuple[int, ...] = field(repr=False)
    """The nodes of the forest, each after all of its children."""
    parent_edge: tuple[int | None, ...] = field(repr=False)
    """The paper's e_i; None at a root."""
    alpha: tuple[int, ...] = field(repr=False)
    """The profit found in the node's subtree."""
    beta: tuple[int, ...] = field(repr=False)
    """The same with room kept for the parent edge. At a root it equals alpha."""
    edges: tuple[int, ...] = field(repr=False)
