"""The built-in operators, backends and formats, which register through the same hooks as anyone's."""

from collections.abc import Iterable

from gammalang.extension.hooks import hookimpl
from gammalang.extension.operators import Operator
from gammalang.extension.paper_operators import OPERATORS


@hookimpl
def gammalang_operators() -> Iterable[Operator]:
    return OPERATORS
