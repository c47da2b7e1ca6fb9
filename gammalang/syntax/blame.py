"""Saying whose fault it is when a formalism's code fails."""

from __future__ import annotations

from contextlib import AbstractContextManager

from gammalang import errors
from gammalang.extension.registry import Registry


def blaming(plugins: Registry, formalism: str, location: errors.Location) -> AbstractContextManager[None]:
    failure = f"the plugin {plugins.owners['formalism', formalism]} failed on this {formalism}"
    return errors.blaming(failure, location, "this is a fault in the plugin; tell its authors")
