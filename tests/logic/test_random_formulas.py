"""Compiled formulas against their direct evaluation, on all short words."""

import itertools
import operator
import random
import re

import pytest

import gammalang

WORDS = ["".join(word) for n in range(5) for word in itertools.product("ab" if n == 4 else "abc", repeat=n)]
COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "!=": "ne"}
CONNECTIVES = {"and": operator.and_, "or": operator.or_, "->": operator.le, "<->": operator.eq}


def atom(rng, scope):
    """Each maker gives a formula's text, and its truth as a function of a word and the variables' values."""
    positions, sets = ([name for name in scope if name.isupper() == upper] for upper in (False, True))
    if len(sets) > 1 and rng.random() < 0.3:
        return f"{sets[0]} = {sets[-1]}", lambda _, values: values[sets[0]] == values[sets[-1]]
    if not positions or rng.random() < 0.1:
        runs = ["".join(rng.choices("abc?", k=rng.randint(1, 2))) for _ in range(rng.choice([1, 1, 2]))]
        pattern = rng.choice(["", "", "^"]) + ",".join(runs) + rng.choice(["", "", "$"])
        return f"<{pattern}>", lambda word, _: bool(re.search(pattern.replace("?", ".").replace(",", ".*"), word))
    x, y = rng.choices(positions, k=2)
    kind = rng.choice(["letter", "letter", "next", "compare", "compare", *["in"] * 2 * len(sets)])
    if kind == "letter":
        letter = rng.choice("abc")
        return f"{letter}({x})", lambda word, values: word[values[x]] == letter
    if kind == "next":
        return f"next({x}, {y})", lambda _, values: values[x] + 1 == values[y]
    if kind == "in":
        name, sign = rng.choice(sets), rng.choice(["in", "not in"])
        return f"{x} {sign} {name}", lambda _, values: (values[x] in values[name]) == (sign == "in")
    sign = rng.choice(list(COMPARISONS))
    return f"{x} {sign} {y}", lambda _, values: getattr(operator, COMPARISONS[sign])(values[x], values[y])


def quantified(rng, scope, depth):
    name, word_for_it = rng.choice("xxyyzXY"), rng.choice(["exists", "forall"])
    text, holds = formula(rng, [*scope, name], depth - 1)

    def evaluate(word, values):
        choices = range(len(word))
        if name.isupper():
            choices = [subset for n in range(len(word) + 1) for subset in itertools.combinations(choices, n)]
        return (any if word_for_it == "exists" else all)(holds(word, {**values, name: one}) for one in choices)

    return f"({word_for_it} {name}: {text})", evaluate


def formula(rng, scope, depth):
    if not depth:
        return atom(rng, scope)
    kind = rng.choices(["quantifier", "connective", "not", "tier"], [30 if len(scope) < 2 else 4, 10, 2, 1])[0]
    if kind == "quantifier":
        return quantified(rng, scope, depth)
    text, holds = formula(rng, [] if kind == "tier" else scope, depth - 1)
    if kind == "not":
        return f"not {text}", lambda word, values: not holds(word, values)
    if kind == "tier":
        return f"[a, c] {text}", lambda word, _: holds(word.replace("b", ""), {})
    sign = rng.choice(list(CONNECTIVES))
    other, also = formula(rng, scope, rng.randrange(depth))
    return f"({text} {sign} {other})", lambda word, values: CONNECTIVES[sign](holds(word, values), also(word, values))


@pytest.mark.parametrize("seed", range(4))
def test_random_formulas(seed):
    rng = random.Random(seed)
    languages = set()
    for _ in range(75):
        text, holds = formula(rng, [], rng.randint(2, 5))
        acceptor = gammalang.compile_source(f"logic l {{ alphabet a b c; {text}; }}")["l"]
        expected = [holds(word, {}) for word in WORDS]
        assert acceptor.accepts_many(WORDS) == expected, text
        if not re.search("[XY]", text):
            assert acceptor.classify().star_free, text
        languages.add(tuple(expected))
    assert len(languages) > 20
