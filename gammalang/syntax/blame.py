"""Saying whose fault it is when a formalism's code fails."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from gammalang.errors import GammaError, Location, error_from
from gammalang.extension.registry import Registry


@contextmanager
def blaming(plugins: Registry, formalism: str, location: Location) -> Iterator[None]:
    """Place a formalism's errors at `location` if they have no place, and name its plugin in any other failure."""
    try:
        yield
    except GammaError as error:
        if all(problem.location for problem in error.diagnostics):
            raise
        placed = [problem._replace(location=problem.location or location) for problem in error.diagnostics]
        raise error_from(placed) from error
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:  # a plugin's code can fail in any way
        plugin = plugins.owners["formalism", formalism]
        message = f"the plugin {plugin} failed on this {formalism}: {type(error).__name__}: {error}"
        raise GammaError(message, location, "this is a fault in the plugin; tell its authors") from error
