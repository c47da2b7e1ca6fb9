"""A text, and the places in it."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from itertools import accumulate

from gammalang.errors import GammaError, Location


def plain_lines(text: str) -> str:
    """Drop a byte-order mark, and end every line with a line feed alone."""
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


class Source:
    """A file's text. Locations on one line share that line's string."""

    def __init__(self, file: str, text: str) -> None:
        self.file = file
        self.text = plain_lines(text)
        self._lines: list[str] = []
        self._starts = array("q")
        self._latest = (0, 0, -1, "")

    def locate(self, offset: int, length: int = 1) -> Location:
        number, start, end, line = self._latest
        if not start <= offset <= end:
            number, start, end, line = self._latest = self._line_at(offset)
        # Every node of every rule comes here, and a named tuple's own constructor takes twice as long.
        return tuple.__new__(Location, (self.file, number, offset - start + 1, length, line))

    def _line_at(self, offset: int) -> tuple[int, int, int, str]:
        if not self._lines:
            lines = self.text.split("\n")
            self._starts = array("q", accumulate([len(line) + 1 for line in lines[:-1]], initial=0))
            self._lines = lines
        number = bisect_right(self._starts, offset)
        start, line = self._starts[number - 1], self._lines[number - 1]
        return number, start, start + len(line), line

    def error(self, message: str, offset: int, length: int = 1, hint: str = "") -> GammaError:
        return GammaError(message, self.locate(offset, length), hint)

    def require_text(self) -> None:
        """Refuse what no text file holds. Private labels count on there being no lone surrogate."""
        if found := re.search("[\0\ud800-\udfff]", self.text):
            raise self.error(f"the module holds U+{ord(found[0]):04X}, which is not text", found.start())
