"""Results with a row for each segment: CSV for spreadsheets, and dictionaries for pandas."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from gammalang.errors import GammaError
from gammalang.extension.formats import ModuleInfo, Writer
from gammalang.formats.jsonl import dumps

if TYPE_CHECKING:
    from gammalang.runtime.space import Space

# Where a spreadsheet would start a formula. One that parts cells at semicolons takes no heed of our quotes.
_FORMULA = r"\A(?=[\t\r\n]|\s*[-+=@－＋＝＠])|(?<=;)(?=[-+=@])"


def rows(spaces: Iterable[Space]) -> Iterator[dict[str, Any]]:
    """Give a row for each segment, as `pandas.DataFrame` takes them.

    The keys are `document` (the number of the space, from 0), `start`, `end`, `label` and `text`. The other keys of the
    record and of the span follow, as `record.KEY` and `span.KEY`.
    """
    from gammalang.runtime.space import Space

    is_one = isinstance(spaces, Space) or not isinstance(spaces, Iterable)
    for number, space in enumerate([spaces] if is_one else spaces):
        if not isinstance(space, Space):
            raise GammaError(f"rows takes the results of apply or pipe, not {type(space).__name__}")
        record = {f"record.{key}": value for key, value in (space.document.data or {}).items()}
        for each in space:
            row = {"document": number, "start": each.start, "end": each.end, "label": each.label, "text": each.text}
            yield row | record | {f"span.{key}": value for key, value in (each.data or {}).items()}


class CsvWriter(Writer):
    name = "csv"
    doc = "A row for each span, safe to open in a spreadsheet."
    suffixes = (".csv",)

    def header(self, module: ModuleInfo) -> str:
        # Without the mark, Excel takes the file to be in a legacy code page.
        return "\ufefffile,line,id,start,end,label,text\r\n"

    def record(self, space: Space) -> str:
        if not space:
            return ""
        place, data = space.document.location, space.document.data or {}
        name = data.get("id", data.get("sent_id", ""))
        origin = f"{_cell(place.file)},{place.line or ''}" if place else ","
        origin += "," + _cell(name if isinstance(name, str) else dumps(name))
        return "".join(f"{origin},{each.start},{each.end},{_cell(each.label)},{_cell(each.text)}\r\n" for each in space)


def _cell(text: str | None) -> str:
    if not text or text.isalnum():
        return text or ""
    text = re.sub(_FORMULA, "'", text)
    return '"' + text.replace('"', '""') + '"' if re.search('[",;\t\r\n]', text) else text
