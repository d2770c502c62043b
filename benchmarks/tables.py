"""The results of a comparison as Markdown."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from benchmarks.peers import PEERS
from benchmarks.runs import GREEDY, OURS, Run
from demandmatch.model.numbers import decimal_text, unscaled
from demandmatch.model.result import gap_text, relative_gap

_KEY = (
    "Every profit is that of a set that passed the exact check; the best is in bold. A time in "
    "brackets marks a run that ended before half of its limit, or overran it by 10% and 1 s. A "
    "ratio divides our profit by the best of the peers'."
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


def report(runs: Sequence[Run]) -> str:
    """Profits, bounds, versions and mishaps. Every instance must have the same runs."""
    groups = by_instance(runs)
    ours = [run for run in groups[0] if run.solver == OURS]
    profit_heads = [*map(_heading, groups[0]), *(f"Ratio, {run.limit:g} s" for run in ours)]
    bound_heads = [f"{what}, {run.limit:g} s" for run in ours for what in ("Our bound", "Our gap")]
    versions = {f"{r.solver} {r.version}": None for r in runs if r.version and r.solver != GREEDY}
    parts = [
        "## Profit\n",
        markdown(["Instance", *profit_heads], map(_profit_row, groups)),
        f"{_KEY}\n",
        "## Upper bounds\n",
        markdown(["Instance", *bound_heads, "Peers' lowest claim"], map(_bound_row, groups)),
        "Our bounds are certified. A peer's claim is left out if a checked set refutes it.\n",
        f"Versions of the Python packages: {', '.join(versions)}.\n",
        "".join(f"- {line}\n" for group in groups for line in _mishaps(group)),
    ]
    return "\n".join(filter(None, parts))


def _heading(run: Run) -> str:
    return f"{run.solver}, {run.limit:g} s" if run.limit else run.solver


def _text(text: str) -> str:
    return re.sub(r"([\\`*|<>\[\]&])", r"\\\1", " ".join(text.split()))


def _amount(amount: int | None, scale: int) -> str:
    if amount is None:
        return "none"
    return f"{amount:,}" if scale == 1 else decimal_text(unscaled(amount, scale))


def _best(runs: Iterable[Run]) -> int:
    return max((run.profit or 0 for run in runs), default=0)


def _profit_row(runs: Sequence[Run]) -> list[str]:
    cells = [_text(runs[0].instance)]
    for run in runs:
        cell = _amount(run.profit, run.scale)
        if run.profit == _best(runs):
            cell = f"**{cell}**"
        if run.limit and run.seconds and not run.limit / 2 <= run.seconds <= 1.1 * run.limit + 1:
            cell += f" ({run.seconds:.2f} s)"
        cells.append(cell)
    rival = _best(run for run in runs if run.solver in PEERS)
    for run in (run for run in runs if run.solver == OURS):
        # Rounded down, so that a narrow loss never shows as a draw.
        cells.append(f"{(run.profit or 0) * 10**5 // rival / 10**5:.5f}" if rival else "none")
    return cells


def _bound_row(runs: Sequence[Run]) -> list[str]:
    cells = [_text(runs[0].instance)]
    for run in (run for run in runs if run.solver == OURS):
        gap = Fraction(1) if run.bound is None else relative_gap(run.profit or 0, run.bound)
        cells += [_amount(run.bound, run.scale), gap_text(gap)]
    claims = [run.bound for run in runs if run.solver in PEERS and run.bound is not None]
    lowest = min((claim for claim in claims if claim >= _best(runs)), default=None)
    return [*cells, _amount(lowest, runs[0].scale)]


def _mishaps(runs: Sequence[Run]) -> Iterable[str]:
    for run in runs:
        where = f"{run.solver} on {_text(run.instance)}"
        if run.failure:
            yield f"{where} failed: {_text(run.failure)}."
        if run.rejected:
            yield f"{where}: {run.rejected} of its answers overloaded a node."
        if run.bound is not None and run.bound < _best(runs):
            yield f"{where} claimed a bound of {_amount(run.bound, run.scale)}, which is false."
