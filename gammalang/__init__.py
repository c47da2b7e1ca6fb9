"""Rules over overlapping labelled segments, compiled into one machine."""

from gammalang.errors import GammaError, GammaWarning
from gammalang.version import __version__

__all__ = ["GammaError", "GammaWarning", "__version__"]
