"""Parsing patterns.

textX takes milliseconds for a rule and a score of stack frames for a bracket. So a pattern is first cut into tokens,
and its shape is those tokens with every label, quote and name made the same. Each shape is parsed once, into a tree
that refers to tokens by number. A new shape is parsed one pair of brackets at a time, and those parses are shared too.
"""

from __future__ import annotations

import re
import string
from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

from gammalang.errors import GammaError
from gammalang.syntax import grammar, lexicon
from gammalang.syntax.complaints import pattern_complaint
from gammalang.syntax.source import Source

MOST_BRACKETS = 100
_SHAPES_KEPT = 20_000
_HEAD = "rule r:"
_CALL = "$x("
_PLAIN_OPERATOR = re.compile(r"[<>≤≥×].*|[|~.·].+|@(?!next-to$)[-\w]+")
_STAND_INS = {'"': '"x"', "/": "/x/", "$": "", "@": "", "{": ""}


class Operation(NamedTuple):
    """An operator as written."""

    token: int
    negated: bool
    name: str
    """A sign, or `@` and a name."""
    arguments: tuple[tuple[str, int], ...]
    """The spelling of each, and its offset in the token."""


class Node(NamedTuple):
    """Part of a pattern, from token number `first` to `last`."""

    kind: str
    first: int
    last: int
    children: tuple[Node, ...] = ()
    detail: Any = None
    """The Operation of a relation, or the least and most counts of a repeat as spelt."""


class Parsed(NamedTuple):
    tree: Node
    tokens: list[str]
    starts: list[int]


class PatternParser:
    def __init__(self, signs: Iterable[str]) -> None:
        fixed = sorted([*signs, ":-", ":−"], key=len, reverse=True)
        self._fixed = frozenset([*fixed, *string.punctuation, "−", "or", "$_", "_$"]) - {"_"}
        self._signs = "|".join(map(re.escape, fixed))
        self._scanners: dict[bool, re.Pattern[str]] = {}
        self._trees: dict[tuple[str, ...], Node] = {}

    def parse(self, source: Source, start: int, end: int, cells: bool = False) -> Parsed:
        """Parse the pattern from `start` up to the `;` at `end`. Patterns of one shape get the very same tree."""
        scanner = self._scanners.get(cells) or self._scanner(cells)
        pieces = list(chain.from_iterable(scanner.findall(source.text, start, end + 1)))
        tokens = pieces[1::2]
        starts = list(accumulate(map(len, pieces), initial=start))[1::2]
        fixed = self._fixed
        shape = tuple([token if token in fixed else _STAND_INS.get(token[0], "x") or _keep(token) for token in tokens])
        if (tree := self._trees.get(shape)) is None:
            tree = _Shape(shape, source, tokens, starts).parse()
            if len(self._trees) < _SHAPES_KEPT:
                self._trees[shape] = tree
        return Parsed(tree, tokens, starts)

    def _scanner(self, cells: bool) -> re.Pattern[str]:
        tokens = [
            r"[()+;]",
            rf"(?:\$_|_\$)(?!{lexicon.LETTER})",
            lexicon.BARE_LABEL,
            lexicon.quoted('"', cells) + lexicon.FOLD,
            lexicon.quoted("'", cells),
            lexicon.EXPRESSION + lexicon.FOLD,
            rf"\${lexicon.NAME}(?:\.{lexicon.NAME})?\(?",
            rf"@{lexicon.NAME}(?:\((?:{lexicon.QUOTE}|#.*+|[^()\";])*+\)?)?",
            lexicon.COUNTS,
            self._signs,
            r"\S",
        ]
        self._scanners[cells] = re.compile(f"({lexicon.TRIVIA})({'|'.join(tokens)})")
        return self._scanners[cells]


def _keep(token: str) -> str:
    if token[0] != "$":
        return token
    return _CALL if token[-1] == "(" else "$x"


class _Shape:
    """Parses one shape. What is already parsed stands in the text for textX as a plain label."""

    def __init__(self, shape: tuple[str, ...], source: Source, tokens: list[str], starts: list[int]) -> None:
        self._shape = shape
        self._source = source
        self._tokens = tokens
        self._starts = starts
        self._parts: list[int | Node] = []
        self._offsets: list[int] = []

    def parse(self) -> Node:
        groups: list[list[int | Node]] = [[]]
        for index, token in enumerate(self._shape[:-1]):
            if token in ("(", _CALL):
                if len(groups) > MOST_BRACKETS:
                    hint = "add a label for the inner part in an earlier rule, and match that label here"
                    raise self._error(f"brackets may nest {MOST_BRACKETS} deep, and this is one more", index, hint)
                groups.append([])
            groups[-1].append(index)
            if token == ")":
                if len(groups) == 1:
                    raise self._error("this ')' closes no bracket", index)
                inner = groups.pop()
                groups[-1].append(self._group(inner))
        if len(groups) > 1:
            opening = groups[-1][0]
            assert isinstance(opening, int)
            raise self._error("this '(' is never closed", opening, "a ')' is missing before the ';'")
        return self._group(groups[0])

    def _error(self, message: str, index: int, hint: str = "") -> GammaError:
        return self._source.error(message, self._starts[index], len(self._tokens[index]), hint)

    def _group(self, parts: list[int | Node]) -> Node:
        self._parts = parts = [*self._options_joined(parts), len(self._shape) - 1]
        words = [self._word(part) for part in parts]
        self._offsets = list(accumulate([len(word) + 1 for word in words], initial=len(_HEAD) + 1))
        text = " ".join([_HEAD, *words])
        try:
            return self._choice(grammar.parse_shared(text).pattern)
        except grammar.Mismatch as mismatch:
            at = min(bisect_right(self._offsets, mismatch.offset), len(parts)) - 1
            part = parts[at]
            index, inside = (part, mismatch.offset - self._offsets[at]) if isinstance(part, int) else (part.first, 0)
            expected = mismatch.expected
            raise pattern_complaint(self._source, self._tokens, self._starts, index, inside, expected) from None

    def _word(self, part: int | Node) -> str:
        """What textX is shown for a part. The fewer the spellings, the more parses are shared."""
        if isinstance(part, Node):
            is_added = self._shape[max(part.first - 2, 0) : part.first] == ("(", "+")
            return "(x)" if is_added else "x"
        return "<" if _PLAIN_OPERATOR.fullmatch(self._shape[part]) else self._shape[part]

    def _options_joined(self, parts: list[int | Node]) -> list[int | Node]:
        """Parse what stands between one `or` and the next by itself, since a long list has few shapes of option."""
        words = [self._shape[part] if isinstance(part, int) else "" for part in parts]
        ors = [index for index, word in enumerate(words) if word == "or"]
        if len(ors) < 2 or {"|", ","} & {*words[ors[0] : ors[-1]]}:
            return parts
        try:
            options = [self._group(parts[before + 1 : after]) for before, after in pairwise(ors)]
        except GammaError:
            return parts  # The whole gives the better message.
        return [*parts[: ors[0] + 1], _joined("choice", options), *parts[ors[-1] :]]

    def _part(self, offset: int) -> Any:
        return self._parts[bisect_right(self._offsets, offset) - 1]

    def _choice(self, choice: Any) -> Node:
        return _joined("choice", [self._relation(option) for option in choice.options])

    def _relation(self, relation: Any) -> Node:
        node = self._sequence(relation.first)
        for link in relation.links:
            second = self._sequence(link.operand)
            node = Node("relation", node.first, second.last, (node, second), self._operation(link.operator))
        return node

    def _operation(self, operator: Any) -> Operation:
        token = self._part(operator._tx_position) + operator.negated
        start = self._offsets[bisect_right(self._offsets, operator._tx_position) - 1 + operator.negated]
        arguments = tuple((argument.spelling, argument._tx_position - start) for argument in operator.arguments)
        return Operation(token, operator.negated, self._shape[token].partition("(")[0], arguments)

    def _sequence(self, sequence: Any) -> Node:
        return _joined("sequence", [self._item(item) for item in sequence.items])

    def _item(self, item: Any) -> Node:
        node = self._atom(item.atom)
        for mark in item.marks:
            last = self._part(mark._tx_position)
            if mark.sign in (":-", ":−"):
                node = Node("delete", node.first, last, (node,))
            else:
                spelt = (mark.least, (mark.most or "") if mark.open else mark.least)
                counts = {"?": ("0", "1"), "*": ("0", ""), "+": ("1", "")}.get(mark.sign, spelt)
                node = Node("repeat", node.first, last, (node,), counts)
        return node

    def _atom(self, atom: Any) -> Node:
        first, kind = self._part(atom._tx_position), grammar.kind(atom)
        if isinstance(first, Node):
            return first
        if kind == "Parameter":
            return Node("reference", first, first)
        if kind == "Reference":
            last = self._part(atom._tx_position_end - 1)
            return Node("reference", first, last, tuple(map(self._choice, atom.arguments)))
        if kind != "Brackets":
            return Node(kind.lower(), first, first)
        last, body = self._part(atom._tx_position_end - 1), self._choice(atom.body)
        if atom.added:
            return Node("add", first, last, (self._atom(atom.added), body))
        if atom.deleted:
            return Node("delete", first, last, (body,))
        if atom.operator:
            return Node("relation", first, last, (body, self._choice(atom.second)), self._operation(atom.operator))
        return Node("brackets", first, last, (body,))


def _joined(kind: str, nodes: list[Node]) -> Node:
    return nodes[0] if len(nodes) == 1 else Node(kind, nodes[0].first, nodes[-1].last, tuple(nodes))
