"""The words, percentages and aligned lines that all summaries, reports and pages share."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, Context, Decimal

from demandmatch.model.numbers import Exact


def objective_words(costs: bool) -> tuple[str, str, int]:
    """What the objective and its bound are called, and the sign that turns a profit into them."""
    return ("cost", "lower bound", -1) if costs else ("profit", "upper bound", 1)


def optimal_text(costs: bool) -> str:
    """What it means that a solution is optimal."""
    return "no set costs less" if costs else "no set is worth more"


def gap_text(gap: Exact) -> str:
    """A gap as a percentage of three digits, rounded up so that it claims no more than is proved.

    >>> from fractions import Fraction
    >>> gap_text(Fraction(1, 3)), gap_text(Fraction(1, 10**6)), gap_text(0)
    ('33.4%', '0.0001%', '0%')
    """
    percent = Context(prec=3, rounding=ROUND_CEILING).divide(100 * gap.numerator, gap.denominator)
    return f"{percent:f}%" if percent.adjusted() > -10 else f"{percent:e}%"


def share_text(part: Exact, whole: Exact) -> str:
    """A share as a percentage to one decimal place, rounded down so that 100% means all of it.

    >>> share_text(9999, 10000), share_text(1, 2), share_text(1, 10**6)
    ('99.9%', '50%', '<0.1%')
    """
    units, tenths = divmod(1000 * part // whole, 10)
    if part and not units and not tenths:
        return "<0.1%"
    digits = f"{units:,}" if units < 10**9 else f"{Decimal(units):.2e}"
    return f"{digits}.{tenths}%" if tenths and units < 10**9 else f"{digits}%"


def aligned(lines: Iterable[tuple[str, str]]) -> str:
    """A summary with its headings in one column and their texts in another."""
    return "\n".join(f"{heading:<13}{text}" for heading, text in lines)
