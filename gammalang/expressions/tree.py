"""A parsed regular expression. Groups, greed and flags are gone: none of them changes which stretches fit."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from gammalang.expressions.characters import CharacterSet


class Assertion(IntEnum):
    """The numbers are part of the saved form."""

    TEXT_START = 0
    TEXT_END = 1
    LINE_START = 2
    LINE_END = 3
    BOUNDARY = 4
    NO_BOUNDARY = 5


class OneOf(NamedTuple):
    characters: CharacterSet


class Chain(NamedTuple):
    parts: tuple[Tree, ...]


class Choice(NamedTuple):
    parts: tuple[Tree, ...]


class Repeat(NamedTuple):
    body: Tree
    least: int
    most: int | None

    @property
    def copies(self) -> int:
        """How often the automaton holds the body."""
        return max(self.least, 1) if self.most is None else self.most


Tree = Assertion | OneOf | Chain | Choice | Repeat


def size(tree: Tree) -> int:
    """The most nodes that the tree's automaton can have."""
    match tree:
        case Chain(parts):
            return max(sum(map(size, parts)), 1)
        case Choice(parts):
            return sum(map(size, parts)) + len(parts) - 1
        case Repeat(body, least, most):
            return tree.copies * size(body) + (1 if most is None else most - least)
    return 1


def most_copies(tree: Tree) -> int:
    """The largest product of counts that lie one inside another."""
    match tree:
        case Chain(parts) | Choice(parts):
            return max(map(most_copies, parts), default=1)
        case Repeat(body):
            return max(tree.copies, 1) * most_copies(body)
    return 1
