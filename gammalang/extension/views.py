"""A space as a backend or a formalism's step sees it, while a module runs."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple, Protocol

Triple = tuple[int, str, int]
"""A segment as (start, label, end)."""


class Token(NamedTuple):
    start: int
    end: int
    text: str
    """As the user wrote it."""
    glued: bool
    """Whether no white space parts it from the token before."""


class SpaceView(Protocol):
    """Positions here are the space's own: ordered integers, between which white space has no width."""

    @property
    def bounds(self) -> tuple[int, int]:
        """Where `$_` and `_$` stand."""

    def segments(self, labels: Collection[str] | None = None) -> list[Triple]:
        """The segments now in the space, or those with one of `labels`, by position."""

    def tokens(self) -> list[Token]:
        """The text's tokens, whether or not their `Token` segments are still there. A bare space has none."""

    def text(self, start: int, end: int) -> str:
        """The user's text between two positions. It is empty in a bare space."""

    def offsets(self, start: int, end: int) -> tuple[int, int]:
        """The positions that the user sees for this range."""

    def coordinate(self, position: int) -> int:
        """The number that distances are measured in: a bare space's own, or the characters other than white space."""
