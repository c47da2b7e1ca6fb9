"""Choosing how to match an operator's second operand, from the operator's bounds alone.

Every choice gives the same result. They differ in which patterns they keep from taking quadratic time.
"""

from __future__ import annotations

from enum import Enum, auto

from gammalang.backends.shapes import acts, has_many_ends
from gammalang.extension.operators import E1, E2, S1, S2, Clause, Geometry
from gammalang.ir.patterns import Relation


class Strategy(Enum):
    LISTED = auto()
    """All its matches are found beforehand and indexed."""
    EXTREMES = auto()
    """Only those that are shortest or longest at one of their edges are."""
    IN_PLACE = auto()
    """It is matched after each first operand, within the operator's box."""
    LISTED_AT_FIRST = auto()
    """It is listed only where it is aligned with a first operand, for a negation."""
    GAP = auto()
    """It follows in sequence, after a jump of bounded length."""
    ENDLESS_GAP = auto()


def choose(relation: Relation, deleting: bool) -> Strategy:
    operator, clauses = relation.operator, relation.operator.clauses
    if operator.predicate_version is not None or any(min(bound[:2]) >= S2 for clause in clauses for bound in clause):
        return Strategy.LISTED
    joins = operator.spans and not relation.negated
    if (
        joins
        and len(clauses) == 1
        and _implies(operator, S2, E1)
        and all({*bound[:2]} == {S2, E1} for bound in clauses[0])
    ):
        return Strategy.GAP if _limits(clauses[0], S2)[1] else Strategy.ENDLESS_GAP
    if not has_many_ends(relation.second):
        return Strategy.LISTED
    only_exists = relation.negated or not (joins or deleting or acts(relation.second))
    if only_exists and not any(all(_limits(clause, S2) + _limits(clause, E2)) for clause in clauses):
        return Strategy.EXTREMES
    if relation.negated:
        aligned = all(_implies(operator, *pair) for pair in ((S1, S2), (S2, S1), (E1, E2), (E2, E1)))
        return Strategy.LISTED_AT_FIRST if aligned else Strategy.LISTED
    windowed = all(_limits(clause, S2)[0] and (_limits(clause, S2)[1] or _limits(clause, E2)[1]) for clause in clauses)
    return Strategy.IN_PLACE if windowed else Strategy.LISTED


def stops_first_operand(relation: Relation) -> bool:
    """Whether a long first operand must lie inside the second, and so need be followed no further than that."""
    operator = relation.operator
    inside = _implies(operator, S1, S2) and _implies(operator, E2, E1)
    return inside and not relation.negated and not operator.spans and has_many_ends(relation.first)


def starts_together(operator: Geometry) -> bool:
    return _implies(operator, S1, S2) and _implies(operator, S2, S1)


def _implies(operator: Geometry, later: int, earlier: int) -> bool:
    """Whether each clause says outright that one edge is not before another."""
    return all(
        any(bound[:2] == (later, earlier) and bound.least >= 0 for bound in clause) for clause in operator.clauses
    )


def _limits(clause: Clause, edge: int) -> tuple[bool, bool]:
    """Whether a clause limits an edge from below, and from above."""
    return any(bound.plus == edge for bound in clause), any(bound.minus == edge for bound in clause)
