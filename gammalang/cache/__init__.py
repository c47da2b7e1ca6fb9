"""Opening a module by any of its names, compiling a source only if no earlier run has."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from gammalang.runtime.module import Module, load

if TYPE_CHECKING:
    from gammalang.files.access import StrPath


def open_module(spec: StrPath, backend: str | None = None) -> Module:
    """Open a .gam file, a .gamc file or `std.name`. A source's warnings are given, whether or not it was cached."""
    name = os.fspath(spec)
    if name.lower().endswith(".gamc"):
        return load(name)
    from gammalang.cache.store import compile_once

    return compile_once(name, backend or "bimachine")
