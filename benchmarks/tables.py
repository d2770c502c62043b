"""The runs that `benchmarks.compare` has kept, as Markdown: a table for each time limit."""

import argparse
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from pathlib import Path

import demandmatch as dm
from benchmarks.instances import SETS, named_set, title, with_limit
from benchmarks.peers import PEERS
from benchmarks.runs import GREEDY, OURS, Run, kept_runs
from demandmatch.model.numbers import decimal_text, unscaled
from demandmatch.model.solving import relative_gap
from demandmatch.presentation.text import gap_text

_KEY = (
    "Every profit is that of a set that passed the exact check; the best is in bold. Times are of "
    "whole processes. Our bounds are certified. A peer's bound or proof is its own claim, and is "
    "left out if a checked set refutes it."
)


def markdown(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table whose first column is text and whose others are numbers."""
    rule = ["---", *["---:"] * (len(heads) - 1)]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in (heads, rule, *rows))


def by_instance(runs: Iterable[Run]) -> list[list[Run]]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.digest, []).append(run)
    return list(groups.values())


def best_profit(runs: Iterable[Run]) -> int | None:
    return max((run.profit for run in runs if run.profit is not None), default=None)


class Contest:
    """The runs on one instance at one limit, judged against all that is known of the instance."""

    def __init__(self, known: Sequence[Run], limit: float) -> None:
        self.name, self.scale, self._known = _text(known[0].instance), known[0].scale, known
        self.runs = {r.solver: r for r in known if r.limit == limit or r.solver == GREEDY}
        self.ours = self.runs.get(OURS)
        self.peers = [run for run in self.runs.values() if run.solver in PEERS]
        self.published = next((Fraction(r.published) for r in known if r.published), None)

    def bound(self, run: Run | None) -> int | None:
        best = best_profit(self._known)
        if run is None or run.bound is None or (best is not None and run.bound < best):
            return None
        return run.bound

    def proves(self, run: Run | None) -> bool:
        return bool(
            run and run.seconds and run.profit is not None and self.bound(run) == run.profit
        )

    @property
    def peers_bound(self) -> int | None:
        return min((b for run in self.peers if (b := self.bound(run)) is not None), default=None)

    @property
    def first_proof(self) -> Run | None:
        return min(filter(self.proves, self.peers), key=lambda run: run.seconds or 0, default=None)

    def losses(self) -> list[str]:
        """Where some peer did better."""
        if self.ours is None:
            return []
        profit, bound, rival = self.ours.profit, self.ours.bound, best_profit(self.peers)
        lost = {
            "profit": rival is not None and (profit is None or profit < rival),
            "bound": (low := self.peers_bound) is not None and (bound is None or bound > low),
            "proof": self.first_proof is not None and not self.proves(self.ours),
        }
        return [what for what, happened in lost.items() if happened]

    def amount(self, amount: int | None) -> str:
        if amount is None:
            return "none"
        return f"{amount:,}" if self.scale == 1 else decimal_text(unscaled(amount, self.scale))

    def profit_cell(self, solver: str) -> str:
        if (run := self.runs.get(solver)) is None:
            return ""
        best = run.profit is not None and run.profit == best_profit(self.runs.values())
        return f"**{self.amount(run.profit)}**" if best else self.amount(run.profit)

    def short_of_print(self, profit: int | None) -> str:
        if self.published is None or profit is None:
            return ""
        share = (self.published - Fraction(profit, self.scale)) / (abs(self.published) or 1)
        return "-" * (share < 0) + gap_text(abs(share))


def _gap(run: Run) -> str:
    if run.profit is None or run.bound is None:
        return "none"
    return gap_text(relative_gap(run.profit, run.bound))


def _number(value: float | None, digits: int = 2) -> str:
    return "" if value is None else f"{value:.{digits}f}"


def _table(contests: Sequence[Contest]) -> str:
    """Columns that would be empty throughout are left out."""

    def of_ours(cell: Callable[[Contest, Run], str]) -> Callable[[Contest], str]:
        return lambda contest: cell(contest, contest.ours) if contest.ours else ""

    def proof(contest: Contest) -> str:
        run = contest.first_proof
        return f"{run.solver}, {run.seconds:.2f}" if run else ""

    columns: dict[str, Callable[[Contest], str]] = {
        "Instance": lambda c: c.name,
        **{s: lambda c, s=s: c.profit_cell(s) for s in (OURS, GREEDY, *PEERS)},
        "Our bound": of_ours(lambda c, run: c.amount(run.bound)),
        "Peers' bound": lambda c: c.amount(c.peers_bound) if c.peers else "",
        "Our gap": of_ours(lambda _, run: _gap(run)),
        "Our seconds": of_ours(lambda _, run: _number(run.seconds)),
        "Peers' first proof, seconds": proof,
        "We are short of print by": of_ours(lambda c, run: c.short_of_print(run.profit)),
        "Peers are": lambda c: c.short_of_print(best_profit(c.peers)),
        "Our MB": of_ours(lambda _, run: _number(run.megabytes, 0)),
        "`check`, seconds": of_ours(lambda _, run: _number(run.check_seconds)),
        "We lose on": lambda c: ", ".join(c.losses()),
    }
    cells = {head: list(map(cell, contests)) for head, cell in columns.items()}
    cells = {head: column for head, column in cells.items() if any(column)}
    return markdown([*cells], zip(*cells.values(), strict=True))


def _tally(contests: Sequence[Contest]) -> str:
    met = [contest for contest in contests if contest.ours and contest.peers]
    if not met:
        return ""
    lost = [what for contest in met for what in contest.losses()]
    ahead = sum(
        c.ours.profit == best_profit(c.runs.values()) != best_profit(c.peers) for c in met if c.ours
    )
    return (
        f"Of {len(met)} instances, our profit is higher than every peer's on {ahead} and lower "
        f"than some peer's on {lost.count('profit')}. We prove {sum(c.proves(c.ours) for c in met)}"
        f" optimal, and the peers together {sum(c.first_proof is not None for c in met)}, of which "
        f"we miss {lost.count('proof')}. A peer has the lower bound on {lost.count('bound')}.\n"
    )


def report(runs: Sequence[Run]) -> str:
    groups, parts = by_instance(runs), []
    for limit in sorted({run.limit for run in runs if run.solver != GREEDY} or {0.0}):
        met = [g for g in groups if any(r.limit == limit and r.solver != GREEDY for r in g)]
        contests = [Contest(group, limit) for group in met or groups]
        heading = f"## With a limit of {limit:g} s\n" if limit else "## With no limit\n"
        parts += [heading, _table(contests), _tally(contests)]
    versions = {f"{r.solver} {r.version}": None for r in runs if r.version and r.solver != GREEDY}
    parts += [f"{_KEY}\n", f"Versions of the Python packages: {', '.join(versions)}.\n"]
    parts.append("".join(f"- {line}\n" for group in groups for line in _mishaps(group)))
    return "\n".join(filter(None, parts))


def _text(text: str) -> str:
    return re.sub(r"([\\`*|<>\[\]&])", r"\\\1", " ".join(text.split()))


def _mishaps(runs: Sequence[Run]) -> Iterable[str]:
    contest = Contest(runs, 0)
    for run in runs:
        where = f"{run.solver} on {contest.name}"
        if run.failure:
            yield f"{where} failed: {_text(run.failure)}."
        if run.rejected:
            yield f"{where}: {run.rejected} of its answers were not feasible."
        if run.bound is not None and contest.bound(run) is None:
            yield f"{where} claimed a bound of {contest.amount(run.bound)}, which is false."


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tables", description=__doc__)
    add = parser.add_argument
    add("out", type=Path, nargs="?", default=Path("benchmark-results"), help="(benchmark-results)")
    add("--sets", nargs="+", choices=SETS, default=(), help="only these sets of instances")
    add("--data", type=Path, help="the folder of public instances, for the sets")
    add("--limits", type=float, nargs="+", metavar="S", help="only these limits")
    add("--plot", type=Path, metavar="FILE", help="also draw profit against time")
    add("--overview", type=Path, metavar="FILE", help="also draw all instances in one figure")
    arguments = parser.parse_args(argv)
    try:
        runs = list(kept_runs(arguments.out).values())
        names = [name for each in arguments.sets for name in named_set(each, arguments.data)]
    except (dm.InputError, OSError) as error:
        parser.exit(2, f"error: {error}\n")
    if titles := [title(with_limit(name)[0]) for name in names]:
        runs = sorted(
            (r for r in runs if r.instance in titles), key=lambda r: titles.index(r.instance)
        )
    if arguments.limits:
        runs = [run for run in runs if run.limit in arguments.limits or run.solver == GREEDY]
    if not runs:
        parser.exit(2, f"error: {arguments.out} keeps no such runs\n")
    print(report(runs))
    if arguments.plot:
        from benchmarks.plots import plot

        plot(runs, arguments.plot)
    if arguments.overview:
        from benchmarks.plots import overview

        overview(runs, arguments.overview)
    return 0


if __name__ == "__main__":
    sys.exit(main())
