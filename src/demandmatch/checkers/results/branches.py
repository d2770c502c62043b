"""The bound that a branch-and-bound tree proves, with prices or a split at each leaf."""

from collections.abc import Sequence
from typing import NamedTuple

from demandmatch.checkers.results.feasibility import ends_of
from demandmatch.checkers.results.leaves import leaf_bound
from demandmatch.checkers.results.scopes import Used, fitting, scope_size
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Branches, Prices, Split
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown


class Subtree(NamedTuple):
    """The undecided edges, and the load, profit and `scope_size` of those taken on the way."""

    edges: Sequence[int]
    used: Used
    earned: int
    depth: int


def branch_bound(instance: Instance, edges: Sequence[int], tree: Branches, work: Work) -> int:
    """The largest bound of any leaf. Every feasible set follows the decisions down to one."""
    pending = [Subtree(edges, {}, 0, 0)]
    bound = 0
    for step in tree.steps:
        if not pending:
            raise Rejected("the branches go on after their tree is complete")
        here = pending.pop()
        work.spend(scope_size(instance, here.edges) + here.depth + 1)
        if isinstance(step, Prices | Split):
            below = leaf_bound(instance, here.edges, here.used, step, work)
            bound = max(bound, here.earned + below)
        elif step in here.edges:
            rest = list(here.edges)
            rest.remove(step)
            without = Subtree(rest, here.used, here.earned, here.depth)
            pending.append(without)
            pending.append(taking(instance, without, step))
        else:
            raise Rejected(f"a branch decides edge {shown(step)}, which is not open there")
    if pending:
        raise Rejected("the branches end before every case is covered")
    return bound


def taking(instance: Instance, without: Subtree, edge: int) -> Subtree:
    """The sibling of the subtree that leaves `edge` out."""
    used = dict(without.used)
    for node, demand in ends_of(instance, edge):
        used[node] = used.get(node, 0) + demand
    earned = without.earned + instance.profit[edge]
    depth = without.depth + scope_size(instance, [edge])
    return Subtree(fitting(instance, without.edges, used), used, earned, depth)
