"""One record of input, as a reader gives it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from gammalang.errors import Location

Span = tuple[int, str, int] | tuple[int, str, int, Mapping[str, Any]]
"""(start, label, end), and perhaps other keys, which come back as the segment's `data`."""


class Word(NamedTuple):
    """A word of annotated input, with the labels that its annotation gives.

    Words come in order. Neighbours with the same offsets are the words of one multiword token.
    """

    start: int
    end: int
    labels: Sequence[str]


class Document(NamedTuple):
    """Text with spans on it or, where `text` is None, a bare space."""

    text: str | None
    spans: Sequence[Span] = ()
    words: Sequence[Word] = ()
    data: Mapping[str, Any] | None = None
    """The record's other keys, which writers pass on."""
    location: Location | None = None
    source: object = None
    """Whatever the reader keeps for the writer of the same format."""
