from typing import TypeVar

from gammalang_cfg.hypergraph import Hypergraph
from gammalang_cfg.semirings import Semiring

_T = TypeVar("_T")

def relax(
    graph: Hypergraph, semiring: Semiring[_T], values: list[_T | None], first: int, end: int, forget: bool = False
) -> bool:
    """Recompute the nodes in range(first, end) from their children, and say whether any changed. None is zero.

    With `forget`, a value is dropped once its last parent has used it.
    """
