"""The one jinja2 environment, with filters that keep users' text as text.

Templates lie in templates/, named NAME.FORMAT.jinja. Those for HTML, SVG and XML escape every value by themselves. In
the others, pass users' text through the filter for the place where it stands.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import jinja2

from gammalang.errors import printable
from gammalang.reports import escapes


def render(template: str, /, **values: object) -> str:
    """Fill in `templates/{template}.jinja`."""
    return environment().get_template(f"{template}.jinja").render(values)


def stream(template: str, /, **values: object) -> Iterator[str]:
    """As `render`, a piece at a time."""
    pieces = environment().get_template(f"{template}.jinja").stream(values)
    pieces.enable_buffering(1000)
    return pieces


@cache
def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.PackageLoader("gammalang.reports"),
        autoescape=jinja2.select_autoescape(["html.jinja", "svg.jinja", "xml.jinja"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    made.filters.update(printable=printable, python_string=python_string, docstring=docstring)
    made.filters.update(escapes.FILTERS)
    return made


def python_string(text: str) -> str:
    """A Python literal of the text."""
    return '"' + _escaped(text).replace('"', r"\"") + '"'


def docstring(text: str) -> str:
    """The text, safe anywhere between triple double quotes. Its lines stay lines."""
    # From Python 3.13, a docstring cannot hold the lone surrogate that stands for a file name's odd byte.
    text = text.encode("utf-8", "backslashreplace").decode()
    inner = "\n".join(map(_escaped, text.split("\n")))
    # A quote is harmless unless another can follow it.
    last = len(inner) - 1
    return "".join(r"\"" if c == '"' and (at == last or inner[at + 1] == '"') else c for at, c in enumerate(inner))


def _escaped(text: str) -> str:
    return "".join(c if c.isprintable() and c != "\\" else ascii(c)[1:-1] for c in text)
