"""Opening a compiled module."""

from __future__ import annotations

import os

from gammalang.files.access import StrPath, path_of
from gammalang.runtime import module


def load(path: StrPath) -> module.Module:
    """Open a .gamc file, or a module of the standard library such as "std.dates"."""
    path = path_of(path)
    if path.startswith("std.") and not path.endswith(".gamc") and not os.path.exists(path):
        from gammalang.cache import open_module

        return open_module(path)
    return module.load(path)
