"""HTML in which text stays text: a string is escaped unless `tag` or `joined` made it."""

from collections.abc import Iterable
from html import escape
from typing import TypeAlias


class Html(str):
    """Markup, as opposed to text."""

    __slots__ = ()


Content: TypeAlias = str | Iterable["Content"]


def joined(*parts: Content) -> Html:
    return Html("".join(map(_markup, parts)))


def _markup(part: Content) -> str:
    if isinstance(part, Html):
        return part
    return escape(part) if isinstance(part, str) else joined(*part)


def tag(element: str, /, *children: Content, **attributes: str | float) -> Html:
    """An element. Empty attributes are left out, and their names lose or change underscores.

    >>> tag("p", "1 < 2", tag("b", "!"), class_="a", aria_label='"')
    '<p class="a" aria-label="&quot;">1 &lt; 2<b>!</b></p>'
    """
    settings = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for name, value in attributes.items()
        if value != ""
    )
    return Html(f"<{element}{settings}>{joined(*children)}</{element}>")


def _value(value: str | float) -> str:
    return escape(value) if isinstance(value, str) else f"{round(value, 1):g}"
