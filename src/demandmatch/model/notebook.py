"""A result as a notebook shows it. The styles are inline, and take the notebook's own colours."""

from collections.abc import Iterable, Sequence
from html import escape

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, shown

_MOST_EDGES = 10
_CELL = "padding:2px 14px 2px 0;text-align:left;overflow-wrap:anywhere"


def result_html(
    summary: Iterable[tuple[str, str]], gap: Exact, instance: Instance | None, edges: Sequence[int]
) -> str:
    """The summary, a bar of the profit within its bound, and the first of the chosen edges."""
    share = float(100 * min(1, max(0, 1 - gap)))
    bar = (
        '<div title="profit as a share of the upper bound" '
        'style="border:1px solid #8793a1;margin:6px 0">'
        f'<div style="width:{share:.2f}%;height:10px;background:#3b7dd8"></div></div>'
    )
    rows = "".join(f"<tr>{_cells('th', [k])}{_cells('td', [text])}</tr>" for k, text in summary)
    chosen = _chosen(instance, edges) if instance is not None and edges else ""
    return f'<div style="max-width:44em">{bar}<table>{rows}</table>{chosen}</div>'


def _chosen(instance: Instance, edges: Sequence[int]) -> str:
    rows = [_cells("th", ("edge", "source", "target", "demand", "profit"))]
    for e in edges[:_MOST_EDGES]:
        ends = (shown(instance.labels[v]) for v in instance.ends(e))
        numbers = instance.demand_text(instance.demand[e]), instance.profit_text(instance.profit[e])
        rows.append(_cells("td", (str(e), *ends, *numbers)))
    rest = len(edges) - _MOST_EDGES
    more = f"<p>and {rest:,} more: see <code>rows()</code></p>" if rest > 0 else ""
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<details open><summary>Chosen edges</summary><table>{table}</table>{more}</details>"


def _cells(kind: str, texts: Iterable[str]) -> str:
    # A notebook typesets whatever stands between two dollar signs, except in these classes.
    opening = f'<{kind} class="tex2jax_ignore mathjax_ignore" style="{_CELL}">'
    return "".join(f"{opening}{escape(text)}</{kind}>" for text in texts)
