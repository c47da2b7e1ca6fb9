"""Text that would do harm if some output took it for its own syntax, and random patterns."""

from gammalang.extension.operators import geometry_of
from gammalang.extension.registry import registry
from gammalang.ir.patterns import (
    Add,
    Anchor,
    Choice,
    Delete,
    Expression,
    Label,
    Relation,
    Repeat,
    Sequence,
    Text,
    children,
)

AWKWARD = [
    "<script>alert(1)</script>",
    '"]; x -> y [label="',
    "back\\slash\\N\\l",
    "&amp; &#60;",
    "*a* _b_ __c__ [d](e) ![f](g) <h> ~~i~~ $j$",
    "a | b \\| c",
    "{{ 1 + 1 }} {% raw %}",
    "\x1b[2J\x07\x9b\u202e",
    "1. one",
    "# two",
    "- - -",
    "<eps>",
    "é 猫 😀",
]
HARMFUL = "\x1b\x07\x9b\u202e"

_LABELS = ["a", "B-PER", "lemma=be", "or", "i", "rule", "1", "PRP$", "two words", "it's", "{x}", "-", "_", "ß", "a:-"]
_QUOTES = ["mg", 'say "hi"', "a\\b", "line\nbreak\t", "{row.x}", "#;", "'", *AWKWARD]
_EXPRESSIONS = [r"\d+", "a/b", r"[/\\]", r"\\/", "#;\"'", "x{2}"]


def random_pattern(random, depth, labels=_LABELS, acts=True, text=True):
    """It is valid as a rule, and in the form to which lowering brings a pattern."""

    def inner(may_act=acts):
        return random_pattern(random, depth - 1, labels, may_act, text)

    def label():
        return Label(random.choice(labels))

    match random.choice(["label", "label", "text", "expression"] if depth == 0 else range(7 if acts else 5)):
        case "text" if text:
            return Text(random.choice(_QUOTES), random.random() < 0.5)
        case "expression" if text:
            return Expression(random.choice(_EXPRESSIONS), random.random() < 0.5)
        case 0:
            items = _flat(Sequence, [inner() for _ in range(random.randint(1, 2))])
            optional = Repeat(inner(), 0, random.choice([1, 2, None]))
            extra = random.choice([label(), optional, Anchor("start"), Anchor("end")])
            items.insert(random.randint(0, len(items)), extra)
            return Sequence(tuple(items))
        case 1:
            return Choice(tuple(_flat(Choice, [inner(), inner()])))
        case 2:
            return Repeat(inner(), *random.choice([(1, None), (2, 2), (2, None), (1, 2)]))
        case 3 | 4:
            negated = random.random() < 0.3
            names = sorted(name for name in registry().provided["operator"] if negated or name != "next-to")
            operator = geometry_of(registry().find("operator", random.choice(names)))
            return Relation(operator, inner(), inner(acts and not negated), negated)
        case 5:
            return Add(label(), inner())
        case 6:
            return Delete(Sequence((label(), *_flat(Sequence, [inner(False)]))) if random.random() < 0.5 else label())
    return label()


def _flat(kind, patterns):
    return [part for each in patterns for part in (children(each) if isinstance(each, kind) else [each])]
