"""The plain machines that the decisions work on. They are Python alone, so a compiled module is classified anywhere."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from gammalang_fsm.classify.graphs import Budget, reaching

Arc = tuple[str, str, int]
"""An input symbol, an output and a target. Either string may be empty."""


class Machine(NamedTuple):
    start: int
    arcs: Sequence[Sequence[Arc]]
    finals: Collection[int]

    def trimmed(self) -> Machine:
        """Without the arcs that lie on no accepting path."""
        live = reaching(self.start, lambda state: [arc[1:] for arc in self.arcs[state]], self.finals.__contains__)
        arcs = [[arc for arc in row if arc[2] in live] if state in live else [] for state, row in enumerate(self.arcs)]
        return Machine(self.start, arcs, live.intersection(self.finals))

    def mirrored(self) -> Machine:
        """The machine that reads and writes from the right."""
        arcs: list[list[Arc]] = [[] for _ in self.arcs]
        for state, row in enumerate(self.arcs):
            for symbol, output, target in row:
                arcs[target].append((symbol, output[::-1], state))
        return Machine(len(arcs), [*arcs, [("", "", state) for state in sorted(self.finals)]], {self.start})


class Dfa(NamedTuple):
    """A deterministic acceptor with no dead state. It starts in state 0."""

    rows: Sequence[dict[str, int]]
    finals: Collection[int]

    def moves(self, state: int) -> Iterable[tuple[str, int]]:
        return self.rows[state].items()

    def after(self, state: int, word: Iterable[str]) -> int:
        for symbol in word:
            state = self.rows[state][symbol]
        return state


def minimal_dfa(machine: Machine, budget: Budget) -> Dfa:
    """The minimal acceptor of a trimmed machine's inputs."""
    return _minimised(_determinised(machine, budget))


def _determinised(machine: Machine, budget: Budget) -> Dfa:
    silent = [[target for symbol, _, target in row if not symbol] for row in machine.arcs]

    def closed(states: set[int]) -> frozenset[int]:
        stack = list(states)
        while stack:
            fresh = set(silent[stack.pop()]) - states
            states |= fresh
            stack += fresh
        budget.spend(len(states))
        return frozenset(states)

    subsets = [closed({machine.start})]
    numbers = {subsets[0]: 0}
    rows = []
    for subset in subsets:
        targets = defaultdict(set)
        for state in subset:
            budget.spend(1 + len(machine.arcs[state]))
            for symbol, _, target in machine.arcs[state]:
                targets[symbol].add(target)
        row = {}
        for symbol in sorted(targets.keys() - {""}):
            following = closed(targets[symbol])
            row[symbol] = numbers.setdefault(following, len(subsets))
            if row[symbol] == len(subsets):
                subsets.append(following)
        rows.append(row)
    return Dfa(rows, {number for number, subset in enumerate(subsets) if any(s in machine.finals for s in subset)})


def _minimised(dfa: Dfa) -> Dfa:
    """Hopcroft's refinement. Arcs may be missing, so both first blocks must be used to split."""
    sources: list[list[tuple[str, int]]] = [[] for _ in dfa.rows]
    for state, row in enumerate(dfa.rows):
        for symbol, target in row.items():
            sources[target].append((symbol, state))
    block_of = [int(state in dfa.finals) for state in range(len(dfa.rows))]
    blocks = [{state for state, block in enumerate(block_of) if block == final} for final in (0, 1)]
    waiting = [0, 1]
    while waiting:
        entering: dict[str, list[int]] = defaultdict(list)
        for target in blocks[waiting.pop()]:
            for symbol, state in sources[target]:
                entering[symbol].append(state)
        for states in entering.values():
            touched = defaultdict(set)
            for state in states:
                touched[block_of[state]].add(state)
            for block, part in touched.items():
                if len(part) < len(blocks[block]):
                    smaller = part if 2 * len(part) <= len(blocks[block]) else blocks[block] - part
                    blocks[block] -= smaller
                    for state in smaller:
                        block_of[state] = len(blocks)
                    waiting.append(len(blocks))
                    blocks.append(smaller)
    numbers = {block: number for number, block in enumerate(dict.fromkeys(block_of))}
    rows = [{symbol: numbers[block_of[to]] for symbol, to in dfa.moves(min(blocks[block]))} for block in numbers]
    return Dfa(rows, {numbers[block_of[state]] for state in dfa.finals})
