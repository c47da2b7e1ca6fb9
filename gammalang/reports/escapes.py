"""Filters that keep users' text as text in Markdown and in Graphviz."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gammalang.errors import printable

_LONGEST_DOT_LINE = 100


def markdown(text: str) -> str:
    """Text that means only itself, on a line of its own, in a heading or in a table's cell."""
    escaped = re.sub(r"[\\`*\[\]<>&|~#${]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
    return re.sub(r"^([-+=])|^(\d+)([.)])", r"\2\\\1\3", escaped)


def code_span(text: str) -> str:
    text = printable(text)
    ticks = "`" * (_longest_run(text) + 1)
    gap = " " * (not text or "`" in (text[0], text[-1]) or (text[0] == text[-1] == " " and not text.isspace()))
    return f"{ticks}{gap}{text}{gap}{ticks}"


def code_cell(text: str) -> str:
    """A code span in a table, where a bar would end the cell even between backticks."""
    return code_span(text).replace("|", "\\|")


def code_block(text: str, language: str = "text") -> str:
    fence = "`" * max(_longest_run(text) + 1, 3)
    return f"{fence}{language}\n{printable_lines(text)}\n{fence}"


def _longest_run(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.expandtabs(4).split("\n")))


def dot_string(text: str | Sequence[str]) -> str:
    """A quoted label of one line or several. Graphviz reads backslashes and HTML entities even in these."""
    lines = [text] if isinstance(text, str) else text
    cut = (line if len(line) <= _LONGEST_DOT_LINE else line[: _LONGEST_DOT_LINE - 3] + "..." for line in lines)
    # The two non-characters may not stand in the XML that Graphviz writes.
    table = {ord("\\"): "\\\\", ord('"'): '\\"', ord("&"): "&amp;", 0xFFFE: "\\\\ufffe", 0xFFFF: "\\\\uffff"}
    return '"' + "\\n".join(printable(line).translate(table) for line in cut) + '"'


FILTERS = {each.__name__: each for each in (markdown, code_span, code_cell, code_block, printable_lines, dot_string)}
