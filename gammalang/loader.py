"""Opening a compiled module."""

from __future__ import annotations

import os

from gammalang.errors import GammaError
from gammalang.files.access import StrPath
from gammalang.runtime import module


def load(path: StrPath) -> module.Module:
    """Open a .gamc file, or a module of the standard library such as "std.dates"."""
    if not isinstance(path, str | os.PathLike):
        raise GammaError(f"load takes the path of a .gamc file, not {type(path).__name__}")
    if isinstance(path, str) and path.startswith("std.") and not path.endswith(".gamc") and not os.path.exists(path):
        from gammalang.cache import open_module

        return open_module(path)
    return module.load(path)
