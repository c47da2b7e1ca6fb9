"""The shape of a pattern: all of it but its labels, quotes and expressions.

Rules that differ only in those values share one template, however they were written.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from gammalang.ir.patterns import (
    Add,
    Anchor,
    Choice,
    Delete,
    Expression,
    Label,
    Pattern,
    Relation,
    Repeat,
    Sequence,
    Text,
    map_children,
    walk,
)

Leaf = Label | Text | Expression
Shape = tuple[object, ...]

_FEW_COUNTS = 8


def outline(pattern: Pattern) -> tuple[Shape, list[Leaf]]:
    """A pattern's shape, and its leaves in the order in which they were written."""
    shape: list[object] = []
    leaves: list[Leaf] = []
    pending = [pattern]
    while pending:
        node = pending.pop()
        shape.append(type(node))
        if isinstance(node, Label):
            leaves.append(node)
        elif isinstance(node, Text | Expression):
            leaves.append(node)
            shape.append(node.fold)
        elif isinstance(node, Sequence | Choice):
            parts = node.items if isinstance(node, Sequence) else node.options
            shape.append(len(parts))
            pending += reversed(parts)
        elif isinstance(node, Relation):
            shape += node.operator, node.negated
            pending += node.second, node.first
        elif isinstance(node, Anchor):
            shape.append(node.side)
        else:
            if isinstance(node, Add):
                leaves.append(node.label)
            elif isinstance(node, Repeat):
                shape += node.least, node.most
            pending.append(node.body)
    return tuple(shape), leaves


def numbered(pattern: Pattern) -> Pattern:
    """The pattern with each leaf's value replaced by its place among the leaves. `place_of` reads that back."""
    places = map(str, count())

    def number(node: Pattern) -> Pattern:
        match node:
            case Label():
                return Label(next(places))
            case Text():
                return Text(next(places), node.fold)
            case Expression():
                return Expression(next(places))
            case Add():
                node = replace(node, label=Label(next(places)))
        return map_children(node, number)

    return number(pattern)


def place_of(leaf: Leaf) -> int:
    return int(str(leaf.name if isinstance(leaf, Label) else leaf.text if isinstance(leaf, Text) else leaf.source))


def acts(pattern: Pattern) -> bool:
    return any(isinstance(node, Add | Delete) for node in walk(pattern))


def without_actions(pattern: Pattern) -> Pattern:
    while isinstance(pattern, Add | Delete):
        pattern = pattern.body
    return map_children(pattern, without_actions)


def has_many_ends(pattern: Pattern) -> bool:
    """Whether one start can have so many ends that listing all the matches could take quadratic time."""
    pending = [pattern]
    while pending:
        match pending.pop():
            case Repeat(body, least, most):
                if most is None or most - least > _FEW_COUNTS:
                    return True
                pending.append(body)
            case Relation(operator, first, _, negated):
                if operator.spans and not negated:
                    return True
                pending.append(first)
            case Sequence(parts) | Choice(parts):
                pending += parts
            case Add(_, body) | Delete(body):
                pending.append(body)
    return False
