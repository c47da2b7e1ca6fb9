"""Word rules as a transducer: Janicki, "Finite State Transducer Calculus for Whole Word Morphology" (2019)."""

from functools import cache
from typing import Any

from gammalang.plugin import Body, GammaError, Notation, pack, pack_json
from gammalang_fsm.building import Alphabet, Machine

NOTATION = Notation(
    r"""
    Block: ((rules=Rule | lists=Vocabulary) ';'?)+;
    Rule: '/' upper+=Part '/' ('->' | '→') '/' lower+=Part '/';
    Part: variable=Variable | constant=Letters | constant=QuotedText;
    Vocabulary: 'vocabulary' ('(' words+=Word[','] ')' | file=QuotedText ('encoding' encoding=QuotedText)?);
    Variable: /[A-Z][0-9]*/;
    Letters: /[^\sA-Z\/"#;{}]+/;
    Word: /"[^"\n]+"|[^\s"#;,(){}]+/;
    QuotedText: /"[^"\n]+"/;
    """,
    terms={"→": "", "Letters": "letters", "QuotedText": "text in quotes"},
)


def compile_words(body: Body) -> bytes:
    block = NOTATION.parse(body)
    rules = [read_rule(body, rule) for rule in block.rules]
    vocabulary = {word for listed in block.lists for word in read_words(body, listed)}
    return pack({"network": build(rules).save(), "vocabulary": pack_json(sorted(vocabulary))})


def read_rule(body: Body, rule: Any) -> list[tuple[str, str]]:
    """Give each constant of the left side with its counterpart. One variable stands between each pair and the next."""
    (variables, old), (others, new) = split(rule.upper), split(rule.lower)
    if variables != others or len(set(variables)) < len(variables):
        message = "both sides must have the same variables, once each and in the same order"
        raise GammaError(message, NOTATION.locate(body, rule), 'a capital is a variable, unless it is in quotes: "Ge"')
    changes = list(zip(old, new, strict=True))
    if ("", "") in changes[1:-1]:
        raise GammaError("two variables are next to each other on both sides", NOTATION.locate(body, rule))
    return changes


def split(parts: list[Any]) -> tuple[list[str], list[str]]:
    variables, constants = [], [""]
    for part in parts:
        if part.variable:
            variables.append(part.variable)
            constants.append("")
        else:
            constants[-1] += part.constant.strip('"')
    return variables, constants


def read_words(body: Body, listed: Any) -> list[str]:
    if not listed.file:
        return [word.strip('"') for word in listed.words]
    encoding = listed.encoding and listed.encoding.strip('"')
    text = body.include(listed.file.strip('"'), NOTATION.locate(body, listed), encoding).text
    return [word for line in text.split("\n") if (word := line.strip())]


def build(rules: list[list[tuple[str, str]]]) -> Machine:
    alphabet = Alphabet()
    variable, empty = alphabet.any_symbol.plus(), alphabet.string()

    @cache
    def change(old: str, new: str) -> Machine:
        # Deleting and then inserting, a constant never looks like a variable, so the union stays as small as its rules.
        upper, lower = (alphabet.string(map(alphabet.label, text)) for text in (old, new))
        return upper.cross(empty) + empty.cross(lower)

    paths = [[part for pair in rule for part in (variable, change(*pair))][1:] for rule in rules]
    return alphabet.union([alphabet.nothing(), *map(alphabet.concat, paths)])
