"""The maps, and the table of harmonies, are from Heinz's course notes on computational linguistics."""

import itertools

import pytest

from gammalang import GammaError
from tests.classify.checks import sides, xerox

LEFT, RIGHT, BOTH, NEITHER = {"left"}, {"right"}, {"left", "right"}, set()
DEFINITIONS = """
    define V a | e | i | o | u;
    define P %+; define M %-;
    define DropVowel V -> 0 || _ .#.;
    define Voice t -> d, p -> b, k -> g || V _ V;
    define Word [P | M | B | T]*;
    define Progressive Word .o. [M -> P // P T* _ ,, P -> M // M T* _];
    define Regressive Word .o. [M -> P \\\\ _ T* P ,, P -> M \\\\ _ T* M];
    define Dominant Word .o. [M -> P || P [M|T]* _ , _ [M|T]* P];
    define SourGrapes [[P | M | T]* .o. Progressive] | [Word & $B];
"""
INPUTS = ["+--", "-++", "---", "-+-", "+-B", "+T-"]


def network(expression):
    return xerox(f"{DEFINITIONS} regex {expression};")


@pytest.mark.parametrize(
    ("expression", "outputs", "expected"),
    [
        ("Progressive", "+++ --- --- --- ++B +T+", LEFT),
        ("Regressive", "--- +++ --- --- --B -T-", RIGHT),
        ("Dominant", "+++ +++ --- +++ ++B +T+", NEITHER),
        ("SourGrapes", "+++ --- --- --- +-B +T+", NEITHER),
    ],
)
def test_the_harmony_table(expression, outputs, expected):
    harmony = network(expression)
    assert harmony.down_many(INPUTS) == [[output] for output in outputs.split()]
    assert sides(harmony) == expected


def test_majority_needs_more_states_for_longer_words():
    """No network computes it, so here it is for words up to a length. The table resolves a tie to minus."""

    def majority(longest):
        words = ["".join(word) for n in range(1, longest + 1) for word in itertools.product("+-", repeat=n)]
        plus = [word for word in words if word.count("+") > word.count("-")]
        ahead = " | ".join(" ".join("PM"[sign == "-"] for sign in word) for word in plus)
        domain = f"[[P|M]^<{longest + 1}]"
        return network(f"[[{ahead}]/[B|T] .o. M -> P] | [[{domain} - [{ahead}]]/[B|T] .o. P -> M]")

    assert majority(3).down_many(INPUTS) == [[output] for output in ["---", "+++", "---", "---", "--B", "-T-"]]
    sizes = [majority(longest).state_count for longest in (3, 5, 7)]
    assert sizes[0] < sizes[1] < sizes[2]


@pytest.mark.parametrize(
    ("expression", "pairs", "expected"),
    [
        ("DropVowel", {"abba": "abb", "pie": "pi"}, BOTH),
        ("n -> m || _ p", {"inpa": "impa", "in": "in"}, BOTH),
        ("Voice", {"ata": "ada", "atat": "adat"}, BOTH),
        ("Voice .o. DropVowel", {"ata": "ad"}, BOTH),
        ("DropVowel .o. Voice", {"ata": "at"}, BOTH),
        (r"s -> S \\ _ \[s|S]* S ,, S -> s \\ _ \[s|S]* s", {"stototooS": "StototooS"}, RIGHT),
        (r"s -> S // S \[s|S]* _ ,, S -> s // s \[s|S]* _", {"stototooS": "stototoos"}, LEFT),
        ("M -> P // P _", {"+---": "++++"}, LEFT),
        ("M -> P || P _", {"+---": "++--"}, BOTH),
        (r"\V -> 0 || _ \V* .#.", {"abab": "aba", "abbb": "a", "baba": "baba"}, RIGHT),
        (
            "L* H 0:%' [H|L]* | L+ 0:%'",
            {"HLL": "H'LL", "HHH": "H'HH", "LLH": "LLH'", "LLL": "LLL'", "LLLL": "LLLL'"},
            LEFT,
        ),
        # The outputs never contradict each other, but one runs ahead.
        ("a* b:0 | [a:0]* c:0", {"aab": "aa", "aac": ""}, RIGHT),
        # One path is a symbol ahead for ever, which is no obstacle.
        ("0:a [a:b 0:a]* b:0 | [a 0:b]* c:a", {"aab": "ababa", "aac": "ababa"}, BOTH),
        # The paths differ before a loop, but the loop writes nothing.
        ("a:x [c:0]* a | a:y [c:0]* b", {"acca": "xa", "accb": "yb"}, BOTH),
        ("a:x c* a | a:y c* b", {"acca": "xcca", "accb": "yccb"}, RIGHT),
        # With one symbol for all the unknown ones, these two paths would seem to agree.
        (r"[[\[a|b] .x. 0] \[a|b]]* a | [\[a|b] [\[a|b] .x. 0]]* b", {"pqrsa": "qsa", "pqrsb": "prb"}, RIGHT),
        ('"+N":{ab} | "+N":a 0:b', {"+N": "ab"}, BOTH),
        ("a:b::1 | a:b::2", {"a": "b"}, BOTH),
        ('"@P.F.A@" a:b "@R.F.B@" | a:c', {"a": "c"}, BOTH),
        ("[a a]*", {"aa": "aa"}, BOTH),
    ],
)
def test_maps(expression, pairs, expected):
    function = network(expression)
    assert {word: function.down(word) for word in pairs} == {word: [output] for word, output in pairs.items()}
    assert sides(function) == expected


@pytest.mark.parametrize(
    ("expression", "witness"),
    [
        ("a (->) b", '"a" gives both "a" and "b"'),
        ("a [0:b]*", '"a" gives both "a" and "ab"'),
        ("0:a | 0:b", '"" gives both "a" and "b"'),
        ("a .x. \\a", '"a" gives both "x" and "y"'),
        ("?:0 ? | ? ?:0", '"yx" gives both "x" and "y"'),
        ("a^40 [b:c | b:d]", f'"{"a" * 40}b" gives both "{"a" * 40}c" and "{"a" * 40}d"'),
    ],
)
def test_relations(expression, witness):
    found = xerox(f"regex {expression};").classify()
    assert str(found.function) == f"no: {witness}"
    assert found.left_sequential == found.right_sequential == found.function


def test_a_verdict_needs_no_determinising():
    """The deterministic machine for this has 2 to the 30th states."""
    assert sides(xerox("regex [a:0 | b:0]* a:x [a:y | b:y]^30;")) == BOTH


def test_the_budget():
    with pytest.raises(GammaError, match="more than 10 steps"):
        network("Dominant").classify(budget=10).function  # noqa: B018
