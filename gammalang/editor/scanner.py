"""Cutting a module into words, and saying what each one is.

Unlike the parser, this never fails: a file is seldom whole while it is typed. A quote that is not closed ends with its
line, and a line that looks like the start of a statement is one, whether or not the last had its `;`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from gammalang.syntax.lexicon import BARE_LABEL, EXPRESSION, FOLD, LETTER, NAME, TRIVIA, quoted


class Kind(Enum):
    SPACE = auto()
    COMMENT = auto()
    DOC = auto()
    KEYWORD = auto()
    FORMALISM = auto()
    NAME = auto()
    """What a statement defines: a rule, a pattern, a phase, a row, a test or a formalism's body."""
    PARAMETER = auto()
    COMPONENT = auto()
    """A formalism's body, where `apply` or `test` uses it."""
    MODULE = auto()
    FILE = auto()
    WORD = auto()
    """An option, an action or a column."""
    LABEL = auto()
    ADDED_LABEL = auto()
    REFERENCE = auto()
    ANCHOR = auto()
    TEXT = auto()
    EXPRESSION = auto()
    NUMBER = auto()
    OPERATOR = auto()
    MARK = auto()
    PUNCTUATION = auto()
    BODY = auto()
    STRAY = auto()


class Token(NamedTuple):
    kind: Kind
    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)


TRIVIAL = (Kind.SPACE, Kind.COMMENT, Kind.DOC)
KEYWORDS = {
    "rule": "`rule name: pattern;` adds and deletes segments wherever the pattern matches.",
    "let": "`let name = pattern;` names a pattern, for use as `$name`. It may have parameters: `let name(a, b) = …;`",
    "phase": "`phase name { rules }` repeats its rules until nothing changes. `phase name once { rules }` does not.",
    "for": '`for row in "file.csv" { rules }` makes the rules for each row. `{row.column}` is filled in inside quotes.',
    "keep": "`keep longest A, B;` deletes each of these segments that overlaps a longer one.",
    "import": '`import std.name;` or `import "file.gam";` runs that module\'s steps here, and lends its patterns.',
    "apply": "`apply name;` runs a formalism's body as a step.",
    "expect": "`expect A, B;` declares labels that the input has.",
    "test": '`test "take [Dose 20 mg] daily";` says what the module must find. `gammalang test` runs it.',
}
"""The words that begin statements, each with a line of help."""

_INNER_KEYWORDS = {
    "phase": {"once"},
    "for": {"in", "where", "and", "or", "not", "encoding", "delimiter"},
    "import": {"as", "encoding"},
    "test": {"for", "nothing"},
}
_HEAD = re.compile(
    rf"(?:rule|test)[ \t]+{NAME}[ \t]*:(?![-−]|{LETTER})|let[ \t]+{NAME}(?:\([\w, ]*\))?[ \t]*=(?!{LETTER})"
    rf'|phase[ \t]+{NAME}(?:[ \t]+once)?\s*\{{(?!\s*[0-9])|for[ \t]+{NAME}[ \t]+in[ \t]+"|import[ \t]+std\.'
    rf'|keep[ \t]+longest[ \t]|test[ \t]+"[^"\n]*\['
)
_NAMED = re.compile(rf"{TRIVIA}{NAME}{TRIVIA}(?:\{{|from\b)")
_COLON = re.compile(rf"{TRIVIA}:")
_NAME = re.compile(NAME)
_MODULE = re.compile(r"\w+(?:\.\w*)*")
_NUMBER = re.compile(rf"[-−]?[0-9]++(?:\.[0-9]++)?+(?:[eE][-+]?[0-9]++)?+(?!{LETTER}|[-=:]{LETTER})")


@cache
def _words(cells: bool) -> re.Pattern[str]:
    kinds = {
        "SPACE": r"[\s\ufeff]+",
        "DOC": r"##(?!#).*",
        "COMMENT": r"#.*",
        "TEXT": quoted('"', cells) + FOLD + '|".*',
        "LABEL": quoted("'", cells) + "|'.*",
        "EXPRESSION": EXPRESSION + FOLD + "|/.*",
        "ANCHOR": r"\$_(?!\w)|_\$(?!\w)",
        "REFERENCE": rf"\$(?:{LETTER}+(?:[-.]{LETTER}+)*)?",
        "WORD": BARE_LABEL,
        "OPERATOR": r"!?(?:@(?:\w+(?:-\w+)*)?|\.><|><\.|·×|×·|><|×|[.·]\*?|(?:[<>]=?|[≤≥])(?:~\||\|~)?|\|\||~\||\|~)",
        "MARK": r":?[-−]|[?*+!]|\{(?=\s*[0-9])[\s0-9,]*+\}",
        "PUNCTUATION": r"[(){}\[\],;:=|]",
        "STRAY": r"(?s:.)",
    }
    return re.compile("|".join(f"(?P<{name}>{expression})" for name, expression in kinds.items()))


def scan(text: str) -> Iterator[tuple[Token, list[Token]]]:
    """Each token, with its statement's tokens but for spaces and comments. That list grows as the scan goes on."""
    blocks: list[str] = []
    statement: list[Token] = []
    at, begins_line = 0, True
    while at < len(text):
        found = _words("for" in blocks[-1:]).match(text, at)
        assert found and found.lastgroup
        token = Token(Kind[found.lastgroup], at, found[0])
        if token.kind not in TRIVIAL:
            if token.text == "}" or (begins_line and _HEAD.match(text, at)):
                statement = []
            token = _in_context(token, statement, text)
            statement.append(token)
        yield token, statement
        at, begins_line = token.end, token.kind is Kind.SPACE and "\n" in token.text
        if token.kind is not Kind.PUNCTUATION:
            continue
        if token.text == "{" and statement[0].kind is Kind.FORMALISM:
            end = _body_end(statement[0].text, text, at)
            for rest in (Token(Kind.BODY, at, text[at:end]), Token(Kind.PUNCTUATION, end, text[end : end + 1])):
                statement.append(rest)
                yield rest, statement
            at, statement = end + 1, []
        elif token.text == "{" and statement[0].text in ("phase", "for"):
            blocks.append(statement[0].text)
            statement = []
        elif token.text in ";}":
            del blocks[len(blocks) - (token.text == "}") :]
            statement = []


def _in_context(token: Token, before: list[Token], text: str) -> Token:
    if token.kind is Kind.WORD and not before:
        word = _respelt(token, _NAME, text, Kind.WORD)
        if word.text in KEYWORDS:
            return word._replace(kind=Kind.KEYWORD)
        return word._replace(kind=Kind.FORMALISM) if _NAMED.match(text, word.end) else word
    if not before:
        return token
    head, last = before[0].text, before[-1]
    is_formalism = before[0].kind is Kind.FORMALISM
    if token.kind is Kind.TEXT and last.kind is Kind.KEYWORD and last.text in ("import", "in", "from"):
        return token._replace(kind=Kind.FILE)
    # In a pattern, digits are a label unless they are an operator's argument.
    if (head in ("apply", "test") or _in_arguments(before)) and _NUMBER.match(text, token.start):
        return _respelt(token, _NUMBER, text, Kind.NUMBER)
    if token.kind is Kind.WORD and len(before) == 1:
        if head == "import":
            return _respelt(token, _MODULE, text, Kind.MODULE)
        if head in ("keep", "expect"):
            return token._replace(kind=Kind.KEYWORD if head == "keep" else Kind.LABEL)
        name = _respelt(token, _NAME, text, Kind.NAME)
        is_use = head == "apply" or (head == "test" and not _COLON.match(text, name.end))
        return name._replace(kind=Kind.COMPONENT) if is_use else name
    if token.kind is Kind.WORD:
        if token.text in (("from", "encoding", "delimiter") if is_formalism else _INNER_KEYWORDS.get(head, ())):
            return token._replace(kind=Kind.KEYWORD)
        token = _word(token, before, text)
    is_added = last.text == "+" and len(before) > 1 and before[-2].text == "("
    return token._replace(kind=Kind.ADDED_LABEL) if token.kind is Kind.LABEL and is_added else token


def _word(token: Token, before: list[Token], text: str) -> Token:
    head, last = before[0].text, before[-1]
    if head == "let" and last.text in ("(", ",") and before[-2].kind in (Kind.NAME, Kind.PARAMETER):
        return _respelt(token, _NAME, text, Kind.PARAMETER)
    if head in ("rule", "let", "keep", "expect"):
        return token._replace(kind=Kind.KEYWORD if token.text == "or" else Kind.LABEL)
    if head == "import":
        return token._replace(kind=Kind.NAME)
    if head == "test" and last.text == ":":
        return token._replace(kind=Kind.COMPONENT)
    if head in ("apply", "test"):
        is_value = last.text in ("=", "(", "for") or any(
            bracket.text == "(" and start.kind is Kind.NUMBER for bracket, start in pairwise(before[-3:])
        )
        is_listed = last.text == "," and before[-2].kind is Kind.LABEL and "=" not in token.text
        return token._replace(kind=Kind.LABEL) if is_value or is_listed else _respelt(token, _NAME, text, Kind.WORD)
    return _respelt(token, _NAME, text, Kind.WORD)


def _in_arguments(before: list[Token]) -> bool:
    if len(before) < 2:
        return False
    if before[-1].text == ",":
        return before[-2].kind is Kind.NUMBER
    return "@" in before[-2].text[:2] and before[-2].kind is Kind.OPERATOR and before[-2].end == before[-1].start


def _respelt(token: Token, form: re.Pattern[str], text: str, kind: Kind) -> Token:
    found = form.match(text, token.start)
    return Token(kind, token.start, found[0] if found else token.text)


def _body_end(formalism: str, text: str, start: int) -> int:
    """Ask the plugin. If it is absent, or finds no end, the body ends at a `}` that begins a line or ends this one."""
    from gammalang.extension.registry import registry

    with suppress(Exception):  # a plugin's code can fail in any way
        end: int = registry().find("formalism", formalism).body_end(text, start)
        if end >= start and text[end] == "}":
            return end
    found = re.compile(r"[^\n]*(\})[ \t]*$|(?s:.)*?^(\})", re.MULTILINE).match(text, start)
    return found.start(found.lastindex or 0) if found else len(text)
