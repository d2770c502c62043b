"""Small instances whose edges have any number of ends, written as `{node: demand}`."""

from itertools import accumulate

from demandmatch.arguments.building import build_hypergraph


def hypergraph(edges, capacities, *, min_load=None, required=(), costs=False):
    labels = list(capacities)
    return build_hypergraph(
        labels,
        list(capacities.values()),
        [0, *accumulate(len(ends) for ends, _ in edges)],
        [labels.index(node) for ends, _ in edges for node in ends],
        [demand for ends, _ in edges for demand in ends.values()],
        [profit for _, profit in edges],
        min_load=min_load and [min_load.get(label, 0) for label in labels],
        required=required,
        costs=costs,
        node_place=lambda v: f"node {labels[v]!r}",
        edge_place=lambda e: f"edge {e}",
    )
