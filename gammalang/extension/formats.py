"""What reader and writer plugins provide."""

from __future__ import annotations

from typing import NamedTuple


class Reader(NamedTuple):
    name: str
    doc: str = ""


class Writer(NamedTuple):
    name: str
    doc: str = ""
