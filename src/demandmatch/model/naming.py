"""How messages name the nodes and edges of an instance.

A user who wrote a model file, or limits on a table, never named a node or an edge. The readers of
such inputs put a subclass of `Naming` on the instance's `Origin`, and messages then use its words.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

from demandmatch.model.numbers import Exact, listed, shown

if TYPE_CHECKING:
    from demandmatch.model.instance import Instance


class Naming:
    """The words for an input that is a graph or a hypergraph."""

    edge_noun = "edge"
    """What one edge is to the user, in the singular."""
    graph: "Instance | None" = None
    """The same edges with only the user's own two ends, if limits have added further ends."""
    node_noun = "node"
    """Likewise, one node."""

    def size(self, instance: "Instance") -> str:
        return f"{instance.node_count:,} nodes, {instance.edge_count:,} edges"

    @property
    def has_nodes(self) -> bool:
        """Whether the user stated nodes, rather than limits on a table or the rows of a model."""
        return self.node_noun == "node"

    def node_groups(self, instance: "Instance") -> dict[str, Sequence[int]]:
        """The nodes that the user stated, under a title for each kind."""
        return {f"{self.node_noun}s": range(instance.node_count)}

    def own_edge_count(self, instance: "Instance") -> int:
        """How many edges the user gave. Any others follow those, and the user never meets them."""
        return instance.edge_count

    def own_edges(self, instance: "Instance", edges: Iterable[int]) -> list[int]:
        """Those of `edges` that the user gave."""
        count = self.own_edge_count(instance)
        return [e for e in edges if e < count]

    def is_own_node(self, instance: "Instance", node: int) -> bool:
        """Whether the node stands for a limit that the user gave."""
        return True

    def completed(self, instance: "Instance", edges: Iterable[int]) -> list[int]:
        """Some of the user's own edges, with the other edges that this choice implies."""
        return list(edges)

    def node_name(self, instance: "Instance", node: int) -> str:
        return f"node {shown(instance.labels[node])}"

    def edge_name(self, instance: "Instance", edge: int) -> str:
        """Its position, and the labels of its first few ends."""
        nodes = instance.nodes_at(edge)
        labels = [shown(instance.labels[v]) for v in nodes[:4]] + ["..."] * (len(nodes) > 4)
        return f"edge {edge} ({' - '.join(labels) or 'with no ends'})"

    def edge_list(self, instance: "Instance", edges: Sequence[int]) -> str:
        """The first few of these edges, such as `edges 0, 4`."""
        return f"edge{'s' * (len(edges) != 1)} {listed(edges, 8)}"

    def bound_name(self, instance: "Instance", node: int, *, upper: bool) -> str | None:
        """A capacity or a least load as the inequality that the user wrote; None if it is none."""
        return None

    def shows_load(self, instance: "Instance", node: int) -> bool:
        """Whether the node's load and capacity are numbers that the user knows."""
        return True

    def loads(self, instance: "Instance", edges: Sequence[int]) -> dict[Hashable, Exact] | None:
        """What these edges total under each of the user's limits; None for the nodes' loads."""
        return None

    def violation(self, instance: "Instance", edges: Sequence[int]) -> str | None:
        """Why these edges are infeasible, or None to keep the checker's own sentence.

        It is asked only once the checker has rejected them, and decides nothing.
        """
        return None


GRAPH_NAMING = Naming()
