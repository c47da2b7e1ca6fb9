"""A machine from many entries at once, far sooner than by their union."""

from __future__ import annotations

from collections.abc import Iterable

from gammalang_fsm.building.machine import Alphabet, Machine
from gammalang_fsm.building.openfst import too_large
from gammalang_fsm.building.surgery import States, splice
from gammalang_fsm.symbols import EPSILON

_START, _FINAL = 0, 1


class Lexicon:
    """Entries in named parts. An entry goes on to a part, or ends the word if that is None."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._states: States = [[], []]
        self._parts: dict[str | None, int] = {None: _FINAL}
        self._children: dict[tuple[int, int, int], int] = {}
        self._machines: list[tuple[int, Machine, float, int]] = []

    def _part(self, name: str | None) -> int:
        if name not in self._parts:
            self._parts[name] = len(self._states)
            self._states.append([])
        return self._parts[name]

    def add(
        self, pairs: Iterable[tuple[int, int]], weight: float = 0.0, then: str | None = None, part: str = ""
    ) -> None:
        states, children = self._states, self._children
        state = self._part(part)
        for upper, lower in pairs:
            child = children.setdefault((state, upper, lower), len(states))
            if child == len(states):
                states[state].append((upper, lower, 0.0, child))
                states.append([])
            state = child
        states[state].append((EPSILON, EPSILON, weight, self._part(then)))

    def add_machine(self, machine: Machine, weight: float = 0.0, then: str | None = None, part: str = "") -> None:
        self._machines.append((self._part(part), machine, weight, self._part(then)))

    def machine(self, start: str = "") -> Machine:
        states = self._states
        known = self._alphabet.symbols_among({label for key in self._children for label in key[1:]})
        known = known.union(*(machine.known for _, machine, _, _ in self._machines))
        for source, machine, weight, target in self._machines:
            states[source].append(
                (EPSILON, EPSILON, 0.0, splice(states, machine.knowing(known).graph(), target, weight))
            )
        states[_START].append((EPSILON, EPSILON, 0.0, self._part(start)))
        return self._alphabet.machine(states, {_FINAL: 0.0}, known)
