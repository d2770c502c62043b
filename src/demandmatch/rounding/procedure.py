"""The augmenting paths procedure (Sections 4.1 and 4.2).

The paper leaves open which two leaves to join. Here each tree is stripped from its leaves inwards,
and a node keeps at most one *arm*: a path that hangs from it and ends in a leaf. When a second arm
arrives, the path through both is augmented until one is used up. What a settled edge cuts off is a
bare path, which is treated as two arms from its middle. So an edge is handled O(log m) times.
"""

from collections.abc import Sequence
from math import lcm
from typing import Literal

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, unscaled
from demandmatch.relaxation.preconditions import require_roundable
from demandmatch.rounding.components import Cycle, fractional_edges, peel, tight_edges
from demandmatch.rounding.step import augmented, cycle_choice
from demandmatch.rounding.strand import ScaledPoint, Strand
from demandmatch.witnesses.colouring import Colouring, Step
from demandmatch.witnesses.fractional import Point

SHORT_PATH = 12
"""Up to this many edges, augmenting edge by edge is quicker than building strands."""


def colour(
    instance: Instance, point: Point, *, keep_cycles: bool = False, trace: list[Step] | None = None
) -> Colouring:
    """Augment until the fractional edges form a matching, and colour the edges that remain.

    `point` is a fractional demand matching with the shape of Lemma 3.1, on edges that fit their
    ends. No step loses profit, and each node's copper edges fit it together (Lemma 4.1). A leafless
    odd cycle is opened at a red or a copper edge, or left as it is if `keep_cycles`. Each step is
    appended to `trace`, if one is given. Without one it takes O(m log m) heap operations.

    >>> from demandmatch.arguments.building import from_edges
    >>> star = from_edges([("a", "b", 4, 5), ("a", "c", 4, 4)], {"a": 6, "b": 4, "c": 4})
    >>> colouring = colour(star, {0: 3, 1: 3})
    >>> colouring.point, colouring.bronze
    ({0: 4, 1: 2}, {0: 1, 1: 0, 2: 1})
    """
    require_roundable(instance, point, "colour")
    fractional = fractional_edges(instance, point)
    run = _Procedure(instance, point, fractional, trace)
    cycles = run.sweep(fractional)
    run.finish_paths()
    if not keep_cycles:
        for cycle in cycles:
            run.open_cycle(cycle)
        run.finish_paths()
    kept = tuple(map(tuple, cycles)) if keep_cycles else ()
    # The last edge to be written at a node is its fractional one, or the last that became tight.
    coloured = run.tightened + run.matched
    bronze = {node: e for e in coloured for node in instance.ends(e)}
    tight = tight_edges(instance, point)
    final: dict[int, Exact] = {e: point[e] for e in tight}
    final.update((e, unscaled(amount, run.unit)) for e, amount in run.amount.items() if amount)
    return Colouring(final, (*tight, *run.copper, *coloured), bronze, tuple(sorted(run.red)), kept)


class _Procedure:
    def __init__(
        self, instance: Instance, point: Point, edges: Sequence[int], trace: list[Step] | None
    ) -> None:
        self.instance, self.trace = instance, trace
        # A balloon halves a step, and a component has at most one cycle to make one with.
        self.unit = 2 * lcm(*{point[e].denominator for e in edges})
        self.amounts = ScaledPoint(instance, point, edges, self.unit)
        self.amount, self.full = self.amounts.amount, self.amounts.full
        self.paths: list[list[int]] = []
        self.tightened: list[int] = []
        self.matched: list[int] = []
        self.copper: list[int] = []
        self.red: list[int] = []

    def sweep(self, edges: Sequence[int]) -> list[list[int]]:
        """Reduce whole components to bare paths, and to the leafless cycles that are returned."""
        stripped, cycles = peel(self.instance, edges)
        arms: dict[int, Strand] = {}
        for leaf, e in stripped.items():
            arm = self.arm_at(leaf, arms)
            arm.push(e)
            node = self.instance.other_end(e, leaf)
            arms[node] = self.join(arms[node], arm) if node in arms else arm
        leafless = []
        for cycle in cycles:
            hanging = [self.arm_at(node, arms) for node in cycle.nodes]
            if self.clear_cycle(cycle, hanging):
                leafless.append(cycle.edges)
                continue
            rest = cycle.edges + [e for arm in hanging for e in arm.release()]
            self.sweep([e for e in rest if not self.settle(e)])  # A forest now: no deeper call.
        for arm in arms.values():
            self.split(arm.release())
        return leafless

    def arm_at(self, node: int, arms: dict[int, Strand]) -> Strand:
        """Take a node's arm, which may be empty."""
        return arms.pop(node) if node in arms else Strand(self.amounts)

    def join(self, one: Strand, other: Strand) -> Strand:
        """Augment through two arms of one node until one is used up, and return the other."""
        while one and other:
            self.augment("path", [(one, 1), (other, -1)], arms=(one, other))
        return one or other

    def clear_cycle(self, cycle: Cycle, hanging: list[Strand]) -> bool:
        """Use up the arms that hang from a cycle; False if one of its own edges settles first."""
        holders = [i for i, arm in enumerate(hanging) if arm]
        if not holders:
            return True
        start = reached = holders[0]
        bridge = Strand(self.amounts)
        for i in holders[1:]:
            for e in cycle.edges[reached:i]:
                bridge.push(e)
            reached, behind, ahead = i, hanging[start], hanging[i]
            while behind and ahead:
                sign = -1 if len(bridge) % 2 else 1
                self.augment("path", [(behind, 1), (bridge, sign), (ahead, -sign)], (behind, ahead))
                if bridge.settled_length():
                    bridge.release()
                    return False
            if not behind:
                start = i
                bridge.release()
        bridge.release()
        stem, loop = hanging[start], Strand(self.amounts, cycle.edges[start:] + cycle.edges[:start])
        while stem and not loop.settled_length():
            self.augment("balloon", [(stem, 2), (loop, -1)], arms=(stem,))
        intact = not loop.settled_length()
        loop.release()
        return intact

    def augment(
        self,
        kind: Literal["path", "balloon"],
        walk: list[tuple[Strand, int]],
        arms: Sequence[Strand],
    ) -> None:
        """`step.augmented` on strands, each with its top edge's weight; then trim the arms."""
        sign = 1 if Strand.gain(walk) else -1
        size = min([strand.headroom(sign * weight) for strand, weight in walk])
        before = [] if self.trace is None else [strand.amounts() for strand, _ in walk]
        for strand, weight in walk:
            strand.move(sign * weight * size)
        if self.trace is not None:
            edges, after = [s.edges for s, _ in walk], [s.amounts() for s, _ in walk]
            self.record(kind, *(_in_walking_order(kind, rows) for rows in (edges, before, after)))
        for arm in arms:
            if length := arm.settled_length():
                self.split(arm.cut(length))

    def finish_paths(self) -> None:
        """Augment each bare path from end to end, and its pieces, until single edges remain."""
        while self.paths:
            path = self.paths.pop()
            if len(path) > SHORT_PATH:
                middle = len(path) // 2
                halves = (Strand(self.amounts, p) for p in (path[:middle], path[middle:][::-1]))
                self.split(self.join(*halves).release())
                continue
            before = [self.amount[e] for e in path]
            profits = [self.instance.profit[e] for e in path]
            weights = [-1 if i % 2 else 1 for i in range(len(path))]
            after = augmented(before, [self.full[e] for e in path], profits, weights)
            self.amount.update(zip(path, after, strict=True))
            self.record("path", path, before, after)
            self.split(path)

    def open_cycle(self, cycle: list[int]) -> None:
        """Take Lemma 4.2's edge out of a leafless cycle, which leaves a bare path."""
        amounts = [self.amount[e] for e in cycle]
        i, red = cycle_choice(amounts, [self.full[e] for e in cycle])
        e = cycle[i]
        (self.red if red else self.copper).append(e)
        self.amount[e] = amounts[i] if red else self.full[e]
        self.record("red" if red else "copper", [e], [amounts[i]], [self.amount[e]])
        self.split(cycle[i + 1 :] + cycle[:i])

    def split(self, path: list[int]) -> None:
        """Take the settled edges out of a bare path, and queue the pieces between them."""
        start = 0
        for end in [*(i for i, e in enumerate(path) if self.settle(e)), len(path)]:
            if end - start == 1:
                self.matched.append(path[start])
            elif end > start:
                self.paths.append(path[start:end])
            start = end + 1

    def settle(self, edge: int) -> bool:
        """Whether an edge is empty or tight. Its turn is noted if it is tight."""
        if self.amount[edge] == self.full[edge]:
            self.tightened.append(edge)
            return True
        return self.amount[edge] == 0

    def record(
        self,
        kind: Literal["path", "balloon", "red", "copper"],
        edges: list[int],
        before: list[int],
        after: list[int],
    ) -> None:
        if self.trace is not None:
            old, new = (tuple(unscaled(x, self.unit) for x in row) for row in (before, after))
            self.trace.append(Step(kind, tuple(edges), old, new))


def _in_walking_order(kind: str, rows: list[list[int]]) -> list[int]:
    """A path climbs its first arm and comes down its last."""
    *first, last = rows
    return [x for row in (*first, last[::-1] if kind == "path" else last) for x in row]
