"""Plots of the kept runs: an overview of all instances, and profit against time on each."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from benchmarks.runs import GREEDY, OURS, Run
from benchmarks.tables import Contest, best_profit, by_instance

# Okabe and Ito's colours, which colour-blind readers can tell apart, and a marker for each.
_STYLES = {
    OURS: ("#D55E00", "o"),
    GREEDY: ("#777777", "x"),
    "CBC": ("#CC79A7", "s"),
    "HiGHS": ("#0072B2", "^"),
    "SCIP": ("#009E73", "v"),
    "CP-SAT": ("#E69F00", "D"),
}
_COLUMNS = 3
_EARLIEST = 0.1


def overview(runs: Sequence[Run], path: Path) -> None:
    """For each solver, on how many instances its profit is within a given share of the best.

    A second panel counts the proofs of optimality against time.
    """
    contests = [Contest(group, max(run.limit for run in group)) for group in by_instance(runs)]
    contests = [contest for contest in contests if contest.ours and contest.peers]
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    quality, proofs = figure.subplots(1, 2, sharey=True)
    longest = 1.2 * max(contest.ours.limit for contest in contests)
    for solver, (colour, marker) in _STYLES.items():
        own = [(c, c.runs[solver]) for c in contests if solver in c.runs and solver != GREEDY]
        if not own:
            continue
        found = [(best_profit(c.runs.values()), r.profit) for c, r in own if r.profit is not None]
        short = [100 * (best - profit) / (abs(best) or 1) for best, profit in found]
        proved = [run.seconds for contest, run in own if contest.proves(run)]
        for axes, values, ends in ((quality, short, (1e-3, 100)), (proofs, proved, (0.1, longest))):
            steps = sorted({*ends, *(value for value in values if ends[0] < value < ends[1])})
            counts = [sum(value <= step for value in values) for step in steps]
            look = {"color": colour, "marker": marker, "markevery": 0.2, "markersize": 5}
            axes.step(
                steps, counts, where="post", label=solver, lw=2 if solver == OURS else 1.2, **look
            )
    quality.set(xlabel="% short of the best profit found", ylabel=f"instances, of {len(contests)}")
    quality.set(title="Answers at least this good", ylim=(0, 1.04 * len(contests)))
    proofs.set(xlabel="seconds, whole process", title="Proved optimal by this time")
    for axes in (quality, proofs):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    quality.legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=110)


def plot(runs: Sequence[Run], path: Path) -> None:
    groups = by_instance(runs)
    columns = min(_COLUMNS, len(groups))
    rows = -(-len(groups) // columns)
    figure = Figure(figsize=(max(7.5, 4 * columns), 2.8 * rows + 0.8), layout="constrained")
    legend = {}
    for place, group in enumerate(groups, 1):
        axes = figure.add_subplot(rows, columns, place)
        _panel(axes, group)
        legend.update(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=7, frameon=False)
    figure.supxlabel("seconds", fontsize="medium")
    figure.supylabel("profit, % of the best found", fontsize="medium")
    figure.savefig(path, dpi=130)


def _panel(axes: Axes, runs: Sequence[Run]) -> None:
    best = best_profit(runs) or 1

    def percent(profit: int) -> float:
        return 100 + 100 * (profit - best) / abs(best)

    for solver, (colour, marker) in _STYLES.items():
        own = [run for run in runs if run.solver == solver and run.trace]
        points = sorted(point for run in own for point in run.trace)
        points += [(run.seconds, run.trace[-1][1]) for run in own[-1:] if run.seconds]
        if points:
            axes.plot(
                [max(_EARLIEST, seconds) for seconds, _ in points],
                [percent(profit) for _, profit in points],
                drawstyle="steps-post",
                color=colour,
                marker=marker,
                markersize=5,
                markevery=1 if solver == OURS else [-1],
                linewidth=2 if solver == OURS else 1.2,
                zorder=3 if solver == OURS else 2,
                label=solver,
            )
    bound = min((r.bound for r in runs if r.solver == OURS and r.bound is not None), default=None)
    if bound is not None:
        axes.axhline(percent(bound), color="black", lw=0.8, ls=":", label="our bound")
    # Early answers can be worthless, so the view is fitted to the last ones.
    low = max(80, min((percent(run.profit) for run in runs if run.profit), default=0))
    high = min(110, percent(bound or best))
    margin = max(0.01, (high - low) / 8)
    axes.set(xscale="log", ylim=(low - margin, high + margin))
    axes.set_xlim(_EARLIEST / 1.5, 1.5 * max(max(r.limit, r.seconds or 1) for r in runs))
    axes.set_title(runs[0].instance, fontsize="medium", parse_math=False)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
