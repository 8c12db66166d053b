"""Tables for a notebook. All text is escaped here, so that a user's stays text."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from tbfc._base.butterfly_types import BUTTERFLIES, Legend
from tbfc._base.errors import printable
from tbfc._base.lazy import lazy_function

if TYPE_CHECKING:
    from html import escape
else:
    escape = lazy_function("html", "escape")

#: A notebook typesets what stands between dollar signs, unless it is in one of these classes.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


def type_table_html(
    columns: dict[str, list[str]], *notes: str, legend: Legend = BUTTERFLIES
) -> str:
    """A row for each type and one for the total. `columns` hold those cells, by heading."""
    headings = _cell("th", "type") + _cell("th", "order of edges")
    headings += "".join(_cell("th", heading, "right") for heading in columns)
    rows = (
        _cell("th", name) + _cell("td", order) + "".join(_cell("td", c, "right") for c in cells)
        for name, order, *cells in zip(
            legend.names, [*legend.edge_orders, ""], *columns.values(), strict=True
        )
    )
    return _table(headings, rows, [*notes, legend.note])


def facts_html(title: str, facts: dict[str, str]) -> str:
    rows = (_cell("th", name) + _cell("td", text) for name, text in facts.items())
    return _table(_cell("th", title) + _cell("th", ""), rows, [])


def _table(headings: str, rows: Iterable[str], notes: Sequence[str]) -> str:
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    table = f"<table><thead><tr>{headings}</tr></thead><tbody>{body}</tbody></table>"
    below = f"<small>{'<br>'.join(map(_text, notes))}</small>" if notes else ""
    return f'<div class="{_NO_MATH}">{table}{below}</div>'


def _cell(tag: str, text: str, side: str = "left") -> str:
    return f'<{tag} style="text-align: {side}">{_text(text)}</{tag}>'


def _text(text: str) -> str:
    return escape(printable(text))
