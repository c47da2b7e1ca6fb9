"""A machine from many entries at once, far sooner than by their union."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import accumulate, chain, starmap
from math import inf

from gammalang_fsm.building.machine import Alphabet, Machine
from gammalang_fsm.building.openfst import MOST_ARCS, too_large
from gammalang_fsm.building.surgery import States, splice
from gammalang_fsm.symbols import EPSILON
from gammalang_fsm.tables import ARC, Table

_FINAL = 1  # State 0 is the start.


class Lexicon:
    """Entries in named parts. An entry goes on to a part, or ends the word if that is None.

    Each entry is a chain of states with one arc each, kept in flat arrays. Determinising makes the trie.
    """

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._parts: dict[str | None, int] = {None: _FINAL}
        self._uppers, self._lowers = array("i"), array("i")
        self._chains: list[tuple[int, int, int, float, int]] = []
        self._machines: list[tuple[int, Machine, float, int]] = []

    def _part(self, name: str | None) -> int:
        return self._parts.setdefault(name, len(self._parts) + 1)

    def add(
        self, upper: Sequence[int], lower: Sequence[int], weight: float = 0.0, then: str | None = None, part: str = ""
    ) -> None:
        """Add one entry. Its shorter side is filled up with EPSILON at the end."""
        first, length = len(self._uppers), max(len(upper), len(lower))
        self._uppers.fromlist([*upper, *[EPSILON] * (length + 1 - len(upper))])
        self._lowers.fromlist([*lower, *[EPSILON] * (length + 1 - len(lower))])
        self._chains.append((self._part(part), first, first + length, weight, self._part(then)))
        if first + length > MOST_ARCS:
            raise too_large(self._alphabet.most_states)

    def add_machine(self, machine: Machine, weight: float = 0.0, then: str | None = None, part: str = "") -> None:
        self._machines.append((self._part(part), machine, weight, self._part(then)))

    def machine(self, start: str = "") -> Machine:
        known = self._alphabet.symbols_among({*self._uppers, *self._lowers})
        known = known.union(*(machine.known for _, machine, _, _ in self._machines))
        states: States = [[(EPSILON, EPSILON, 0.0, self._part(start))], *([] for _ in self._parts)]
        for source, machine, weight, target in self._machines:
            entry = splice(states, machine.knowing(known).graph(), target, weight)
            states[source].append((EPSILON, EPSILON, 0.0, entry))

        base, links = len(states), len(self._uppers)
        chained = array("i", bytes(ARC.size * links))
        chained[0::4], chained[1::4] = self._uppers, self._lowers
        chained[3::4] = array("i", range(base + 1, base + links + 1))
        for source, first, last, weight, target in self._chains:
            states[source].append((EPSILON, EPSILON, 0.0, base + first))
            ARC.pack_into(chained, ARC.size * last, EPSILON, EPSILON, weight, target)
        offsets = array("I", accumulate(map(len, states), initial=0))
        offsets.extend(range(offsets[-1] + 1, offsets[-1] + links + 1))
        finals = array("f", [inf]) * (base + links)
        finals[_FINAL] = 0.0
        arcs = b"".join(starmap(ARC.pack, chain.from_iterable(states))) + chained.tobytes()
        return self._alphabet.from_table(Table(offsets.tobytes(), finals.tobytes(), arcs), known)
