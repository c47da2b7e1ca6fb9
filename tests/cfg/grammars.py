"""Grammars that several tests use, and a judge that follows the definitions."""

import math
from functools import cache

import gammalang

PAPER = "x -> 'a' x 'b' | 'c' x 'd' |"
CATALAN = "S -> S S | 'a'"
FRUIT = """
S -> NP VP [1]
NP -> NN [.2] | NN NNS [.5] | NNS [.3]
VP -> VBZ PP [.4] | VBP NP [.6]
PP -> IN NP [1]
NN -> 'fruit' [1]
NNS -> 'flies' [.4] | 'bananas' [.6]
VBZ -> 'flies' [1]
VBP -> 'like' [1]
IN -> 'like' [1]
"""


def module(rules, rest=""):
    return gammalang.compile_source(f"cfg g {{ {rules}\n}}\n{rest}")


def grammar(rules):
    return module(rules)["g"]


def spelled(trees):
    return sorted(map(str, trees))


def random_rules(random, strict=False, nonterminals="SAB", terminals="ab"):
    """A mapping from (left, right) to weight. Capitals are nonterminals, and S comes first."""
    rules = {}
    for left in nonterminals:
        for _ in range(random.randint(1, 4)):
            right = random.choices(nonterminals + terminals, k=random.choice([0, 1, 1, 1, 2, 2, 2, 3]))
            if strict and right and not set(right) & set(terminals):
                right.insert(random.randint(0, len(right)), random.choice(terminals))
            rules[left, tuple(right)] = random.choice([0, 0.1, 0.25, 0.3, 0.5, 0.5, 0.9, 1])
    return rules


def notation(rules, weights=True):
    return "\n".join(
        f"{left} -> {' '.join(s if s[0].isupper() else repr(s) for s in right)} {f'[{weight}]' * weights}"
        for (left, right), weight in rules.items()
    )


def sample(random, rules, longest=6):
    """Mostly sentences of the grammar."""
    pending, words = ["S"], []
    for _ in range(40):
        if not pending:
            break
        if (symbol := pending.pop())[0].isupper():
            pending += reversed(random.choice([right for left, right in rules if left == symbol]))
        else:
            words.append(symbol)
    return words[:longest]


def judge(rules, edges, length, height):
    """Each tree of at most `height` levels over the edges, as its bracket form and weight."""

    @cache
    def trees(symbol, start, end, height):
        if not symbol[0].isupper():
            return [(symbol, 1)] if (start, symbol, end) in edges else []
        return [
            (f"({left} {' '.join(text for text, _ in parts)})", weight * math.prod(w for _, w in parts))
            for (left, right), weight in rules.items()
            if left == symbol and height
            for parts in sequences(right, start, end, height - 1)
        ]

    @cache
    def sequences(symbols, start, end, height):
        if not symbols:
            return [()] if start == end else []
        return [
            (first, *rest)
            for middle in range(start, end + 1)
            if possible(symbols[1:], middle, end, height)
            for first in trees(symbols[0], start, middle, height)
            for rest in sequences(symbols[1:], middle, end, height)
        ]

    @cache
    def possible(symbols, start, end, height):
        if not symbols:
            return start == end
        return any(
            derives(symbols[0], start, middle, height) and possible(symbols[1:], middle, end, height)
            for middle in range(start, end + 1)
        )

    @cache
    def derives(symbol, start, end, height):
        if not symbol[0].isupper():
            return (start, symbol, end) in edges
        return height > 0 and any(left == symbol and possible(right, start, end, height - 1) for left, right in rules)

    return trees("S", 0, length, height) if derives("S", 0, length, height) else []


def edges_of(words):
    return {(i, word, i + 1) for i, word in enumerate(words)}
