"""The languages are from Heinz's course notes on computational linguistics."""

import itertools
import random
from collections import defaultdict

import pytest

from gammalang import GammaError
from gammalang_fsm.classify import learn
from tests.classify.checks import language_verdicts, xerox

S = "[a|b|c]"


@pytest.mark.parametrize(
    ("expression", "star_free", "k"),
    [
        (f"{S}* - $[a a]", True, 2),
        (f"{S}* - $[a a a]", True, 3),
        ("[[b|c] a]+", True, 2),
        ("a^<11", True, 11),
        ("[b | c | a [b|c]* a]*", False, None),
        (f"{S}* a {S}* a {S}*", True, None),
        (f"{S}* a a {S}*", True, None),
        (f"{S}* - [?* a ?* b ?*]", True, None),
        (f"{S}* - $[b a* b]", True, None),
        ("~[?*]", True, 1),
        ("0", True, 1),
        ("~$[a a]", True, 2),
        ("[? ?]*", False, None),
        ("a [\\a \\a \\a]* a", False, None),
        ("[a b]*", True, 2),
        ("[a b a b]*", False, None),
        ("?* a ?^9", True, 11),
        ("[a::1 a::2 | a::3]*", True, 1),
        ('"@P.F.A@" a c* "@R.F.A@" a | b c* b', True, None),
        ('["@D.F@" "@P.F.A@" a | "@R.F@" "@C.F@" a]* "@D.F@"', False, None),
        ('["@P.F.A@" a "@P.F.B@" a]* (a)', True, 1),
    ],
)
def test_verdicts(expression, star_free, k):
    assert language_verdicts(xerox(f"regex {expression};")) == (star_free, k)


def test_a_lexicon():
    rng = random.Random(1)
    words = {"".join(rng.choices("abcdefgh", k=rng.randint(3, 9))) for _ in range(2000)}
    star_free, k = language_verdicts(xerox(f"regex {' | '.join(f'{{{word}}}' for word in sorted(words))};"))

    def is_closed_under_splicing(overlap):
        """The mark of a strictly local language: two words that share a stretch can swap what follows it."""
        around = defaultdict(set)
        for word in words:
            for start in range(len(word) - overlap + 1):
                around[word[start : start + overlap]].add((word[:start], word[start + overlap :]))
        return all(u + shared + v in words for shared, ends in around.items() for u, _ in ends for _, v in ends)

    assert (star_free, is_closed_under_splicing(k - 1), is_closed_under_splicing(k - 2)) == (True, True, False)


def test_a_long_chain():
    assert language_verdicts(xerox("regex a^1000 b;")) == (True, 1001)


def test_symbols_that_would_be_misread_are_kept_apart():
    found = xerox("regex t s:x | t s:y | ts;").classify()
    assert found.function.witness.input == "t·s"


def test_the_budget():
    network = xerox("regex ?* a ?^9;")
    with pytest.raises(GammaError, match="more than 1,000 steps"):
        network.classify(budget=1000).star_free  # noqa: B018
    [lines] = network.query("classify", [""], {"budget": 1000})
    assert [line.split(": ")[:2] for line in lines] == [["star-free", "undecided"], ["strictly local", "undecided"]]


def test_a_transducer_is_no_language():
    with pytest.raises(GammaError, match="'x' is a transducer"):
        xerox("regex a:b;").classify().k  # noqa: B018


@pytest.mark.parametrize(
    ("word", "k", "factors"),
    [("abab", 2, {">a", "ab", "ba", "b<"}), ("abab", 3, {">ab", "aba", "bab", "ab<"}), ("", 3, {"><"})],
)
def test_factors(word, k, factors):
    assert set(str(learn([word], k)).split()) == factors


def test_learning():
    words = ["".join(word) for n in range(4) for word in itertools.product("ab", repeat=n)]
    assert list(filter(learn(["aa", "ab"], 2).accepts, words)) == ["a", "aa", "ab", "aaa", "aab"]
    harmony = learn([["sh", "a", "sh"], ["s", "o", "s"]], 2, tier={"s", "sh"})
    assert harmony.accepts(["sh", "o", "t", "o", "sh"])
    assert not harmony.accepts(["s", "o", "t", "o", "sh"])
    with pytest.raises(GammaError, match="k must be a whole number from 1 to 100, not 0"):
        learn(words, 0)
