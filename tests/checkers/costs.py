"""What a certificate will cost its checker, in the steps of `Work`, for the solvers to plan by."""

from collections import Counter
from collections.abc import Sequence

from demandmatch.checkers.results.knapsack import Item, packing_above
from demandmatch.checkers.work import Work, row_steps
from demandmatch.model.certificates import Blend, Cases, Fix, Row
from demandmatch.model.instance import Instance


def knapsack_steps(items: Sequence[Item], capacity: int, limit: int, most: int) -> int | None:
    """The steps that confirm `limit`; None if it is false. Past `most`, raises `UndecidedError`."""
    work = Work(0)
    work.limit = most
    return work.spent if packing_above(items, capacity, limit, work) is None else None


def cases_steps(instance: Instance, cases: Cases, scope_size: int) -> int:
    """The steps of a valid proof in short numbers, less the knapsacks of its `Pack` steps.

    It does no arithmetic on the rows, so it takes a small part of the check's time.
    """
    degree = Counter(instance.source) + Counter(instance.target)
    costs = [row_steps(0 if cases.bound is None else scope_size)]
    for node in instance.ranked_nodes:
        limited = instance.capacity[node] is not None
        costs += [row_steps(degree[node] if limited else 0), row_steps(degree[node])]
    total = len(cases.steps)
    waiting: list[tuple[int, list[int]]] = []
    for step in cases.steps:
        if isinstance(step, int):
            waiting.append((len(costs), []))
        elif isinstance(step, Row):
            cost = row_steps(len(step.edges))
            total += cost
            waiting.append((len(costs), [cost]))
            costs.append(cost)
        elif isinstance(step, Fix):
            total += sum(costs[row] for row in step.blend.rows)
        else:
            if isinstance(step, Blend):
                rows = step.rows
            else:
                rows = (*step.weights.rows, *step.values.rows, *step.groups)
            total += sum(costs[row] for row in rows)
            if waiting:
                count, added = waiting.pop()
                costs[count:] = added
    return total
