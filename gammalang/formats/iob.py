"""IOB columns: a word and its tag on each line, and a blank line after each record."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gammalang.extension.formats import Writer
from gammalang.formats.tags import layered_tags, listed, on_one_line, text_of, words_for

if TYPE_CHECKING:
    from gammalang.runtime.space import Space


class IobWriter(Writer):
    name = "iob"
    doc = "A word and its IOB2 tag on each line. Overlapping spans have their tags joined by |."
    suffixes = (".iob", ".bio")

    def record(self, space: Space) -> str:
        text = on_one_line(text_of(space, "IOB"))
        spans = listed(space)
        words = words_for(space, text, spans)
        tagged = zip(words, layered_tags(words, spans, "|"), strict=True)
        return "".join(f"{text[start:end]}\t{'|'.join(tags) or 'O'}\n" for (start, end), tags in tagged) + "\n"
