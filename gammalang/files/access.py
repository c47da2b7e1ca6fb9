"""Opening files, with the system's refusals put in the user's terms."""

from __future__ import annotations

import os
from io import BufferedReader

from gammalang.errors import GammaError, Location

StrPath = str | os.PathLike[str]


def file_error(verb: str, path: StrPath, error: OSError | ValueError) -> GammaError:
    """Say why a file cannot be read or written."""
    reason = "it is a folder" if isinstance(error, IsADirectoryError) else getattr(error, "strerror", "") or str(error)
    return GammaError(f"cannot {verb} this file: {reason[:1].lower()}{reason[1:]}", Location(os.fspath(path)))


def open_bytes(path: StrPath) -> BufferedReader:
    try:
        return open(path, "rb")
    except (OSError, ValueError) as error:
        raise file_error("read", path, error) from None
