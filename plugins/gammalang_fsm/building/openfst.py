"""pynini's operations, each kept within a budget, and the way between its FSTs and flat tables."""

from __future__ import annotations

from importlib import import_module
from math import inf
from struct import Struct, pack
from typing import Any

from gammalang.plugin import GammaError
from gammalang_fsm.building import _arcs, _minimal
from gammalang_fsm.tables import Table

try:
    pynini: Any = import_module("pynini")
except ImportError as error:
    raise GammaError(
        "making a finite-state network needs pynini, which cannot be imported",
        hint="on Linux x86-64, `pip install pynini`; elsewhere, `conda install -c conda-forge pynini`\n"
        "a module that was built where pynini is runs without it",
    ) from error

MOST_STATES = 5_000_000
MOST_ARCS = 30_000_000

Fst = Any

# A vector FST as OpenFst writes it: the magic number, the FST and arc types and the version; then the flags,
# properties, start, states and arcs.
_KIND = pack("=ii6si8si", 2125659606, 6, b"vector", 8, b"standard", 2)
_COUNTS = Struct("=iQqqq")
_EXPANDED_AND_MUTABLE = 3
_NOTHING = Table(bytes(8), pack("=f", inf), b"")


class TooLarge(GammaError):
    """A machine passed its budget. The formalism that catches this knows which expression to name."""


def too_large(most_states: int) -> TooLarge:
    return TooLarge(
        f"the network would pass the limit of {most_states:,} states or {MOST_ARCS:,} arcs",
        hint="look for a part that must remember many symbols at once, such as a long context after ?*",
    )


def to_table(fst: Fst) -> tuple[Table, int]:
    """Give the arrays of an FST without symbol tables, and its start. There is always one state at least."""
    if fst.start() < 0:
        return _NOTHING, 0
    data = fst.write_to_string()
    if not data.startswith(_KIND):
        raise GammaError("this release of pynini writes its FSTs in a form that gammalang does not know")
    return Table(*_arcs.flatten(memoryview(data)[len(_KIND) + _COUNTS.size :], fst.num_states())), fst.start()


def from_table(table: Table, start: int = 0) -> Fst:
    counts = _COUNTS.pack(0, _EXPANDED_AND_MUTABLE, start, len(table.finals) // 4, 0)
    return pynini.Fst.read_from_string(_KIND + counts + _arcs.interleave(*table))


def compose(left: Fst, right: Fst, most_states: int, compose_filter: str = "auto") -> Fst:
    """Compose label by label, with no regard to unknown symbols. Both start at state 0."""
    right.arcsort("ilabel")
    if not _arcs.product_fits(to_table(left)[0], to_table(right)[0], most_states, MOST_ARCS):
        raise too_large(most_states)
    return pynini.compose(left, right, compose_filter=compose_filter)


def minimal(table: Table, start: int, most_states: int) -> Table:
    """Remove empty arcs, then determinise and minimise with each arc's labels and weight taken as one letter.

    That always ends, which determinising a transducer or a weighted acceptor may not.
    """
    _, _, is_weighted, has_weighted_empty_arcs = _arcs.survey(table.finals, table.arcs)
    if has_weighted_empty_arcs:
        table, start = to_table(from_table(table, start).connect())
        try:
            table = _within_budget(_minimal.without_empty_arcs(*table, MOST_ARCS), most_states)
        except ArithmeticError:
            raise GammaError(
                "a loop that reads and writes nothing has a negative weight, so no path is the best"
            ) from None
    if is_weighted:
        table, start = to_table(pynini.statemap(from_table(table, start), "arc_sum"))
    return _within_budget(_minimal.minimal(*table, start, len(table.finals) // 4, most_states, MOST_ARCS), most_states)


def minimal_difference(kept: Table, taken: Table, most_states: int) -> Table:
    """Subtract without weights, determinising `taken` only along the paths of `kept`. Both start at state 0."""
    both = _arcs.side_by_side(kept, taken)
    return _within_budget(_minimal.minimal(*both, 0, len(kept.finals) // 4, most_states, MOST_ARCS), most_states)


def _within_budget(result: tuple[bytes, bytes, bytes] | None, most_states: int) -> Table:
    if result is None:
        raise too_large(most_states)
    return Table(*result)
