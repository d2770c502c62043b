"""Our dual simplex method against HiGHS, as the LP engine of the same branch and cut.

Each instance is first solved from nothing. Then every engine is given that optimum and has to prove
it, so that the luck of finding it plays no part. HiGHS keeps one model and its basis throughout,
stops at the cutoff, and is tried with and without strong branching. Times are CPU seconds. A proof
that reaches the limit counts as the limit, which favours the slower engines.
"""

import argparse
import sys
import time
from collections.abc import Sequence
from statistics import geometric_mean
from unittest.mock import patch

import highspy
import numpy as np

import demandmatch as dm
from benchmarks.instances import load, title
from benchmarks.tables import markdown
from demandmatch.relaxation.highs import in_own_thread
from demandmatch.search.branching.branch_and_cut import BranchAndCut, warm_up
from demandmatch.search.branching.lp import compiled
from demandmatch.search.branching.lp.engine import NO_CUTOFF, LpStatus
from demandmatch.search.branching.lp.highs import HighsEngine

INSTANCES = (
    *("tight:100:1", "tight:100:2", "tight:130:2", "tight:150:0", "tight:150:1", "loose:1000:1"),
    *("hyper:70:1", "hyper:70:2", "uncorrelated:10x40", "weakly-correlated:15x45"),
)
_PIVOTS = "simplex_iteration_limit"


class _WithCutoff(HighsEngine):
    def solve(self, cutoff: float) -> LpStatus:
        self._highs.setOptionValue("objective_bound", np.inf if cutoff == NO_CUTOFF else -cutoff)
        return super().solve(cutoff)


class _WithStrongBranching(_WithCutoff):
    def strong_branch(self, variables, limits, cutoff):
        """Twenty pivots on each child, as ours has, each from the parent's basis."""
        highs, found = self._highs, []
        basis, (_, pivots) = highs.getBasis(), highs.getOptionValue(_PIVOTS)
        highs.setOptionValue(_PIVOTS, 20)
        for variable, (most, least) in zip(variables.tolist(), limits.tolist(), strict=True):
            r = variable - self._size
            change, index = (
                (highs.changeColBounds, variable) if r < 0 else (highs.changeRowBounds, r)
            )
            low, high = (0.0, 1.0) if r < 0 else (self._low[r], self._high[r])
            found.append([])
            for bounds in (low, most), (least, high):
                change(index, *bounds)
                highs.run()
                infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
                found[-1].append(-1e300 if infeasible else -highs.getObjectiveValue())
                highs.setBasis(basis)
            change(index, low, high)
            if min(found[-1]) < cutoff:
                break
        highs.setOptionValue(_PIVOTS, pivots)
        return np.array(found)


ENGINES = {
    "Ours": compiled.SimplexEngine,
    "HiGHS": _WithCutoff,
    "HiGHS, strong branching": _WithStrongBranching,
}


def _proved(
    instance: dm.Instance, engine: type, start: Sequence[int] | None, limit: float
) -> tuple[BranchAndCut, float]:
    with patch.object(compiled, "SimplexEngine", engine):
        began, search = time.process_time(), BranchAndCut(instance, instance.candidates)
        if start is not None:
            search.offer(start)
        # As in a solve, the search is on a thread of ours, where HiGHS is called directly.
        in_own_thread(lambda: search.advance(np.inf, lambda: time.process_time() - began > limit))
        return search, min(limit, time.process_time() - began)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.simplex", description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES, help="families or files")
    parser.add_argument("--limit", type=float, default=4, help="CPU seconds for each proof (4)")
    arguments = parser.parse_args(argv)
    warm_up()
    rows, times = [], []
    for name in arguments.instances:
        instance = load(name)
        first = _proved(instance, ENGINES["Ours"], None, arguments.limit)
        start = first[0].solution
        runs = [first, *(_proved(instance, e, start, arguments.limit) for e in ENGINES.values())]
        times.append([seconds for _, seconds in runs])
        cells = (f"{seconds:.2f}" if run.closed else f"over {seconds:g}" for run, seconds in runs)
        rows.append([title(name), *cells])
    means = [geometric_mean(column) for column in zip(*times, strict=True)]
    rows.append(["Geometric mean, over ours", *(f"{mean / means[1]:.1f}" for mean in means)])
    print(markdown(["Instance", "Ours, from nothing", *ENGINES], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
