"""Patterns as JSON values, for saving. Source positions are left out."""

from __future__ import annotations

import re
from typing import Any

from gammalang.extension.operators import Bound, Geometry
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
    Template,
    Text,
)

_CELLS_AND_TEXT = re.compile(r"(?:[^{}]|\{\{|\}\}|\{\d+\})*+")


def encode(pattern: Pattern) -> Any:
    match pattern:
        case Label(name, scope):
            return name if isinstance(name, str) and not scope else ["label", _encode_text(name), scope]
        case Text(text, fold):
            return ["text", _encode_text(text), fold]
        case Sequence(items):
            return ["sequence", *map(encode, items)]
        case Add(label, body):
            return ["add", encode(label), encode(body)]
        case Choice(options):
            return ["or", *map(encode, options)]
        case Repeat(body, least, most):
            return ["repeat", encode(body), least, most]
        case Relation(operator, first, second, negated):
            return ["relation", operator, encode(first), encode(second), negated]
        case Delete(body):
            return ["delete", encode(body)]
        case Expression(source, fold):
            return ["expression", source, fold]
        case Anchor(side):
            return ["anchor", side]


def decode(value: Any) -> Pattern:
    """Undo `encode`, after JSON. Raises ValueError, TypeError or OverflowError for anything else."""
    match value:
        case str():
            return Label(value)
        case ["label", name, int(scope)]:
            return Label(_decode_text(name), scope)
        case ["text", text, bool(fold)]:
            return Text(_decode_text(text), fold)
        case ["sequence", *items] if items:
            return Sequence(tuple(map(decode, items)))
        case ["add", label, body] if isinstance(added := decode(label), Label):
            return Add(added, decode(body))
        case ["or", *options]:
            return Choice(tuple(map(decode, options)))
        case ["repeat", body, int(least), (int() | None) as most]:
            return Repeat(decode(body), least, most)
        case ["relation", [str(name), arguments, clauses, bool(spans), version], first, second, bool(negated)]:
            bounds = tuple(tuple(Bound(*map(int, bound)) for bound in clause) for clause in clauses)
            if all(plus in range(4) and minus in range(4) for clause in bounds for plus, minus, _ in clause):
                operator = Geometry(name, tuple(arguments), bounds, spans, version)
                return Relation(operator, decode(first), decode(second), negated)
        case ["delete", body]:
            return Delete(decode(body))
        case ["expression", str(source), bool(fold)]:
            return Expression(source, fold)
        case ["anchor", ("start" | "end") as side]:
            return Anchor(side)
    raise ValueError("a saved pattern is malformed")


def _encode_text(text: str | Template) -> str | list[str]:
    return text if isinstance(text, str) else [text.format]


def _decode_text(value: Any) -> str | Template:
    match value:
        case str():
            return value
        case [str(form)] if _CELLS_AND_TEXT.fullmatch(form):
            return Template(form)
    raise ValueError("a saved label or quote is malformed")
