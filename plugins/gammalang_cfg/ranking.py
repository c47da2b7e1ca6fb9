"""Two ways to number a node's derivations. Each says which link the nth takes, and which of each child's."""

from __future__ import annotations

from decimal import Decimal
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Protocol

from gammalang_cfg.hypergraph import PREFIX, Hypergraph
from gammalang_cfg.semirings import ARITHMETIC

Choice = tuple[int, int, int]
"""A link, and the ranks of its two children's derivations."""


class Order(Protocol):
    def choose(self, node: int, rank: int) -> Choice: ...


class ByCount:
    """Any derivation can be found directly, given how many each node has."""

    def __init__(self, graph: Hypergraph, counts: list[int]) -> None:
        self._graph, self._counts = graph, counts

    def choose(self, node: int, rank: int) -> Choice:
        if not rank:
            return self._graph.first_links[node], 0, 0
        for link in self._graph.links_of(node):
            left, right = self._graph.children(link)
            if rank < (size := self._counts[left] * self._counts[right]):
                return link, *divmod(rank, self._counts[right])
            rank -= size
        raise IndexError("the node has fewer derivations")


class ByWeight:
    """Heaviest first, each found when it is asked for: algorithm 3 of Huang and Chiang, "Better k-best parsing" (2005).

    It ends on cycles too, since a node's next derivation depends only on parts of its last one.
    """

    def __init__(self, graph: Hypergraph, best: list[Decimal]) -> None:
        self._graph, self._best = graph, best
        self._found: dict[int, list[tuple[Decimal, Choice]]] = {}
        self._candidates: dict[int, list[tuple[Decimal, int, Choice]]] = {}
        self._exhausted: set[int] = set()
        self._arrivals = count()
        for cycle in graph.cycles:
            self._choose_ways_out(cycle)

    def choose(self, node: int, rank: int) -> Choice:
        """Valid for rank 0, and for any that `has` has confirmed or another choice has named."""
        return self._derivations(node)[rank][1]

    def has(self, node: int, rank: int) -> bool:
        wanted = [(node, rank)]
        while wanted:
            if self._settled(*wanted[-1]):
                wanted.pop()
                continue
            current = wanted[-1][0]
            link, i, j = self._derivations(current)[-1][1]
            left, right = self._graph.children(link)
            if not self._settled(right, j + 1):
                wanted.append((right, j + 1))
            elif j == 0 and not self._settled(left, i + 1):
                wanted.append((left, i + 1))
            else:
                self._find_next(current, [(link, i, j + 1), *[(link, i + 1, 0)] * (j == 0)])
        return self._known(node, rank)

    def _known(self, node: int, rank: int) -> bool:
        return rank == 0 or rank < len(self._found.get(node, ()))

    def _settled(self, node: int, rank: int) -> bool:
        return self._known(node, rank) or self._graph.kinds[node] < PREFIX or node in self._exhausted

    def _weigh(self, link: int, i: int = 0, j: int = 0) -> Decimal:
        left, right = self._graph.children(link)
        return ARITHMETIC.multiply(
            self._found[left][i][0] if i else self._best[left], self._found[right][j][0] if j else self._best[right]
        )

    def _derivations(self, node: int) -> list[tuple[Decimal, Choice]]:
        if node not in self._found:
            links = self._graph.links_of(node)
            link = links[0] if len(links) == 1 else max(links, key=self._weigh)
            self._found[node] = [(self._best[node], (link, 0, 0))]
        return self._found[node]

    def _candidate(self, choice: Choice) -> tuple[Decimal, int, Choice]:
        return self._weigh(*choice).copy_negate(), next(self._arrivals), choice

    def _find_next(self, node: int, successors: list[Choice]) -> None:
        if node not in self._candidates:
            taken = self._found[node][0][1][0]
            self._candidates[node] = [self._candidate((k, 0, 0)) for k in self._graph.links_of(node) if k != taken]
            heapify(self._candidates[node])
        candidates = self._candidates[node]
        for link, i, j in successors:
            left, right = self._graph.children(link)
            if self._known(left, i) and self._known(right, j):
                heappush(candidates, self._candidate((link, i, j)))
        if candidates:
            weight, _, choice = heappop(candidates)
            self._found[node].append((weight.copy_negate(), choice))
        else:
            self._exhausted.add(node)

    def _choose_ways_out(self, cycle: range) -> None:
        """Give each node a best link that does not lead back to it, as one that ties with the best might."""
        ready: list[tuple[bool, int, int, int]] = []
        blocked: dict[int, list[tuple[int, int]]] = {}

        def offer(node: int, link: int) -> None:
            for child in self._graph.children(link):
                if child in cycle and child not in self._found:
                    blocked.setdefault(child, []).append((node, link))
                    return
            heappush(ready, (self._weigh(link) != self._best[node], next(self._arrivals), node, link))

        for node in cycle:
            for link in self._graph.links_of(node):
                offer(node, link)
        while ready:
            _, _, node, link = heappop(ready)
            if node not in self._found:
                self._found[node] = [(self._best[node], (link, 0, 0))]
                for parent, parents_link in blocked.pop(node, ()):
                    offer(parent, parents_link)
