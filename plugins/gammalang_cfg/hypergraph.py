"""A packed forest, as flat arrays.

A node is one of three atoms, or has links, each a pair of other nodes and each one way to make it:

    EMPTY        the start of a rule
    WORD         an edge of the input; `whats` has its number
    WEIGHT       the weight of a rule; `whats` has its number
    PREFIX       links are (EMPTY or a shorter prefix, a WORD or CONSTITUENT)
    CONSTITUENT  links are (EMPTY or a prefix, WEIGHT), or (EMPTY, WORD) for a segment that stands for a nonterminal;
                 `whats` has the nonterminal

Children come before their parents, except inside one of `cycles`. Every node has at least one finite derivation.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

EMPTY, WORD, WEIGHT, PREFIX, CONSTITUENT = range(5)


class Hypergraph(NamedTuple):
    kinds: array[int]
    whats: array[int]
    starts: array[int]
    ends: array[int]
    first_links: array[int]
    """For each node, and one more for the end of the last."""
    links: array[int]
    """Two nodes for each link."""
    roots: list[int]
    cycles: list[range]
    """The sets of nodes that can all be derived from one another, in order."""

    def links_of(self, node: int) -> range:
        return range(self.first_links[node], self.first_links[node + 1])

    def children(self, link: int) -> tuple[int, int]:
        return self.links[2 * link], self.links[2 * link + 1]
