"""Languages from Heinz's course notes on computational linguistics, each held to a direct predicate."""

import itertools
import re

import pytest

import gammalang
from gammalang_fsm.classify import learn

EVEN_LENGTH = """
    exists X, Y: (forall x: x in X <-> not x in Y)
      and (forall x, y: next(x, y) -> (x in X <-> y in Y))
      and (forall x: (not exists z: z < x) -> x in X)
      and (forall x: (not exists z: x < z) -> x in Y)
"""
EVEN_A = """
    exists X: (forall x: (not exists z: z < x) -> (x in X <-> a(x)))
      and (forall x, y: next(x, y) -> (y in X <-> not (x in X <-> a(y))))
      and (forall x: (not exists z: x < z) -> x not in X)
"""


def words(alphabet, longest):
    return ["".join(word) for n in range(longest + 1) for word in itertools.product(alphabet, repeat=n)]


def logic(body):
    return gammalang.compile_source(f"logic l {{{body}}}")["l"]


def search(expression):
    return lambda word: bool(re.search(expression, word))


@pytest.mark.parametrize(
    ("formula", "predicate", "states", "counts", "star_free"),
    [
        ("<aa>", search("aa"), 3, [0, 0, 1, 5, 21], True),
        ("not <aa>", lambda w: "aa" not in w, 2, [1, 3, 8, 22, 60], True),
        ("<a,b>", search("a.*b"), 3, [0, 0, 1, 7, 33], True),
        ("not <a,b>", search("^[bc]*[ac]*$"), 2, [1, 3, 8, 20, 48], True),
        ("<aa> or <bb>", search("aa|bb"), 4, [0, 0, 2, 10, 40], True),
        ("<aa> and <bb>", lambda w: "aa" in w and "bb" in w, 8, [0, 0, 0, 0, 2], True),
        ("not [b,c]<bb>", lambda w: "bb" not in w.replace("a", ""), 2, [1, 3, 8, 21, 55], True),
        ("[b,c] not <bb>", lambda w: "bb" not in w.replace("a", ""), 2, [1, 3, 8, 21, 55], True),
        ("ban <bb> on [b c]", lambda w: "bb" not in w.replace("a", ""), 2, [1, 3, 8, 21, 55], True),
        (EVEN_A, lambda w: w.count("a") % 2 == 0, 2, [1, 2, 5, 14, 41], False),
        ("<^a> -> <c$>", lambda w: w[:1] != "a" or w[-1] == "c", 4, [1, 2, 7, 21, 63], True),
        ("<b??$> or <c??$>", search("[bc]..$"), 8, [0, 0, 0, 18, 54], True),
        ("class X = b c; require <X??$>", search("[bc]..$"), 8, [0, 0, 0, 18, 54], True),
        ("forall x: a(x)", search("^a*$"), 1, [1, 1, 1, 1, 1], True),
        ("exists x: a(x)", search("a"), 2, [0, 1, 5, 19, 65], True),
        ("exists x: a(x) and (forall y: a(y) -> x = y)", lambda w: w.count("a") == 1, 2, [0, 1, 4, 12, 32], True),
        ("∃x: ∃y: a(x) ∧ a(y) ∧ x<y", lambda w: w.count("a") > 1, 3, [0, 0, 1, 7, 33], True),
        ("exists x: a(x) and not exists z: z < x", search("^a"), 2, [0, 1, 3, 9, 27], True),
        (EVEN_LENGTH, lambda w: len(w) % 2 == 0, 2, [1, 0, 9, 0, 81], False),
    ],
    ids=lambda value: " ".join(value.split())[:40] if isinstance(value, str) else "",
)
def test_language(formula, predicate, states, counts, star_free):
    acceptor = logic(f"alphabet a b c; {formula};")
    accepted = list(filter(acceptor.accepts, words("abc", 4)))
    assert accepted == list(filter(predicate, words("abc", 4)))
    assert [sum(len(word) == n for word in accepted) for n in range(5)] == counts
    assert acceptor.state_count == states
    assert bool(acceptor.classify().star_free) == star_free


def test_an_even_number_of_a_among_two_letters():
    acceptor = logic(f"alphabet a b; {EVEN_A};")
    assert [sum(len(word) == n for word in words("ab", 4) if acceptor.accepts(word)) for n in range(5)] == [
        1,
        1,
        2,
        4,
        8,
    ]
    assert acceptor.state_count == 2
    assert not acceptor.classify().star_free


@pytest.mark.parametrize(
    ("body", "expression"),
    [
        ("<a>; <b>; not <c>;", "(?=.*a)(?=.*b)[ab]*"),
        ("require <a> <b,b>;", "(?=.*a).*b.*b.*"),
        ("ban <^a> <b$> <c,c> <ba>;", "(?!a|.*b$|.*c.*c|.*ba).*"),
        ("<^$> or <^a$> or <^ab> or <ab$> or <^b,c$>;", "|a|ab.*|.*ab|b.*c"),
        ("<a> or <b> and <c>;", ".*a.*|(?=.*b).*c.*"),
        ("not <a> and <b>;", "[bc]*b[bc]*"),
        ("<a> -> <b> -> <c>;", "[bc]*|[ac]*|.*c.*"),
        ("<a> -> <b> <-> <c>;", "(?=[bc]*$|.*b).*c.*|a+"),
        ("<c> and exists x: a(x) or b(x);", "(?=.*c).*[ab].*"),
        ("∃X:∀x:x∈X∧¬a(x)∨true→b(x)↔x=x;", "b*"),
        ("class X = a, b; ban <Xc>, <cc>;", "c?[ab]*"),
        ("exists x: true;", ".+"),
        ("forall x: false;", ""),
        ("exists X: true;", ".*"),
        ("false;", "(?!)"),
        ("", ".*"),
        ("allow <^a> <ab> <ba> <b$>;", "(ab)+"),
        ("allow <^$> <^a$> <^a?> <a?$>;", "|a|a."),
        ("allow <a> <b>;", "[ab]*"),
        ("allow <^a> <ab> <b$> on [a b];", "c*ac*bc*"),
        ("learn 2 from (aa, ab);", "a+b?"),
        ('learn 3 from ("", cacb) on [a b]; ban <cc>;', "(?!.*cc)(c?|c?ac?bc?)"),
    ],
)
def test_notation(body, expression):
    acceptor = logic(f"alphabet a b c; {body}")
    for word in words("abc", 5):
        assert acceptor.accepts(word) == bool(re.fullmatch(expression, word)), word
    assert not acceptor.accepts("abd")


def test_symbols_of_several_characters_and_signs():
    acceptor = logic('alphabet t s ts a: + "," ʃ; ban <ts> <a:+> <"," t>; forall x: +(x) -> exists y: x < y;')
    assert list(filter(acceptor.accepts, ["st", "ts", "a:+t", "+a:", "t+", ",t", "t,ʃ"])) == ["st", "+a:", "t,ʃ"]


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize("tier", [None, "ab"])
def test_a_module_learns_what_python_does(k, tier):
    sample = ["", "a", "abca", "bbacab", "cb"][k % 2 :]
    quoted = ", ".join(f'"{word}"' for word in sample)
    acceptor = logic(f"learn {k} from ({quoted}) {'on [a b]' if tier else ''};")
    grammar = learn(sample, k, tier=tier)
    assert list(filter(acceptor.accepts, words("abc", 6))) == list(filter(grammar.accepts, words("abc", 6)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_learning_from_a_file(tmp_path, encoding):
    (tmp_path / "words.txt").write_bytes("ää \r\n\r\näb".encode(encoding))
    (tmp_path / "m.gam").write_text('logic l { learn 2 from "words.txt"; }')
    acceptor = gammalang.compile(tmp_path / "m.gam")["l"]
    assert list(filter(acceptor.accepts, words("äb", 3))) == ["ä", "ää", "äb", "äää", "ääb"]


def test_as_a_step():
    module = gammalang.compile_source("""
        logic one_a { alphabet a b c; exists x: a(x) and (forall y: a(y) -> x = y); }
        apply one_a;
        rule two: (+Two one_a one_a);
    """)
    assert [(s.label, s.text) for s in module.apply("baa cab a dab") if s.label == "Two"] == [("Two", "cab a")]


@pytest.mark.parametrize(
    ("formula", "counts"),
    [
        ("∀x a(x)", [1, 1, 1, 1, 1]),
        ("∃x (a(x) ∧ ∀y (a(y) → x=y))", [0, 1, 4, 12, 32]),
        ("∃x∃y (a(x) ∧ a(y) ∧ x<y)", [0, 0, 1, 7, 33]),
        ("∃x (a(x) ∧ ¬∃z z<x)", [0, 1, 3, 9, 27]),
        ("exists x, y a(x) and a(y) and x < y", [0, 0, 1, 7, 33]),
    ],
)
def test_formulas_as_textbooks_write_them(formula, counts):
    language = gammalang.compile_source(f"logic l {{ alphabet a b c; {formula}; }}")["l"]
    assert [sum(language.accepts_many(map("".join, itertools.product("abc", repeat=n)))) for n in range(5)] == counts


def test_a_classification_shows_its_verdicts_at_the_prompt():
    language = gammalang.compile_source("logic l { alphabet a b; ban <aa>; }")["l"]
    assert repr(language.classify()) == "<l: star-free: yes; strictly local: yes, k = 2>"
