"""The examples are those of Janicki, "Finite State Transducer Calculus for Whole Word Morphology" (2019)."""

import itertools
import pickle
import random

import pytest

import gammalang
from gammalang import GammaError
from gammalang_words import WordRules

STRONG = "/X in Y en/ -> /ge X un Y en/;"
VERBS = f"{STRONG} vocabulary (singen, gesungen, trinken);"


def rules(body):
    return gammalang.compile_source(f"words w {{{body}}}")["w"]


@pytest.mark.parametrize(
    ("rule", "word", "forms"),
    [
        ("/X i Y/ -> /ge X u Y/", "singen", ["gesungen"]),
        ("/X i Y/ -> /ge X u Y/", "klingen", ["geklungen"]),
        ("/X1 i X2/ -> /geX1uX2/", "trinken", ["getrunken"]),
        ("/X a Y/ -> /X ä Y e/", "Kanal", ["Kanäle", "Känale"]),
        ("/X a Y a Z a/ -> /X u Y i Z a/", "kataba", ["kutiba"]),
        ("/X ceive/ -> /X ception/", "receive", ["reception"]),
        ("/X ceive/ -> /X ception/", "ceive", []),
        ("/X ate/ -> /X ation/", "deplete", []),
        ("/X e/ -> /X ion/", "deplete", ["depletion"]),
        ("/X i Y t/ -> /ge X o Y en/", "trifft", ["getroffen"]),
        ("/X ge Y t/ -> /X Y en/", "zugefügt", ["zufügen"]),
        ("/Xn/ -> /X/", "Epochen", ["Epoche"]),
        ("/Xn/ -> /X/", "Epoche", []),
        ('/X en/ -> /"Ge" X e/', "reden", ["Gerede"]),
        ("/go/ -> /went/", "go", ["went"]),
    ],
)
def test_both_directions(rule, word, forms):
    compiled = rules(f"{rule};")
    assert compiled.down(word) == forms
    assert all(word in compiled.up(form) for form in forms)


def test_vocabulary():
    verbs = pickle.loads(pickle.dumps(rules(VERBS)))
    assert isinstance(verbs, WordRules)
    assert verbs.pairs() == [("singen", "gesungen")]
    assert verbs.new_words() == ["getrunken"]
    assert verbs.sources("getrunken") == ["trinken"]
    assert (verbs.sources("geklungen"), verbs.up("geklungen")) == ([], ["klingen"])
    assert verbs.pairs(iter(["geklungen", "klingen", "singen"])) == [("klingen", "geklungen")]
    with pytest.raises(GammaError, match="'w' has no vocabulary"):
        rules(STRONG).pairs()


@pytest.mark.parametrize(("encoding", "clause"), [("utf-8-sig", ""), ("utf-16", ""), ("cp850", 'encoding "cp850"')])
def test_vocabulary_in_a_file(tmp_path, encoding, clause):
    (tmp_path / "nouns.txt").write_bytes("Kanal \r\n\r\nKanäle".encode(encoding))
    (tmp_path / "m.gam").write_text(f'words w {{ /XaY/ -> /XäYe/; vocabulary "nouns.txt" {clause}; }}', "utf-8")
    assert gammalang.compile(tmp_path / "m.gam")["w"].pairs() == [("Kanal", "Kanäle")]


def rewrite(word, old, new):
    """The definition: one output for each way to cut the word."""
    if not word.startswith(old[0]) or len(old) == 1:
        return {new[0]} if word == old[0] else set()
    rest = word[len(old[0]) :]
    return {new[0] + rest[:n] + end for n in range(1, len(rest) + 1) for end in rewrite(rest[n:], old[1:], new[1:])}


def test_random_rules_follow_the_definition():
    rng = random.Random(3)
    words = ["".join(word) for n in range(6) for word in itertools.product("abж", repeat=n)]
    outputs = 0
    for _ in range(30):
        sides = []
        while len(sides) < 3:
            count = rng.randint(2, 4)
            old, new = (rng.choices(["", "", "a", "b", "ab"], k=count) for _ in range(2))
            if all(map(any, list(zip(old, new, strict=True))[1:-1])):
                sides.append((old, new))
        written = [
            [" ".join(f"X{n} " * (n > 0) + text for n, text in enumerate(side)) for side in two] for two in sides
        ]
        compiled = rules("".join(f"/{old}/ -> /{new}/;" for old, new in written))
        for word in words:
            assert set(compiled.down(word)) == {form for old, new in sides for form in rewrite(word, old, new)}
            assert set(compiled.up(word)) == {form for old, new in sides for form in rewrite(word, new, old)}
            outputs += len(compiled.down(word))
    assert outputs > 5000


def test_many_rules_make_a_small_machine():
    pairs = ["".join(pair) for pair in itertools.product("abcdefghijklmnopqrstuvwxyz", repeat=2)]
    compiled = rules("".join(f"/X {pair} Y/ -> /X {pair} Y {pair}/;" for pair in pairs))
    assert compiled.down("abcde") == ["abcdebc", "abcdecd"]
    assert compiled.state_count < 10 * len(pairs)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("sources", [("source=trinken", "getrunken")]),
        ('up, prefix="lemma="', [("lemma=klingen", "geklungen"), ("lemma=trinken", "getrunken")]),
        ("label=Strong", [("Strong", "singen")]),
    ],
)
def test_as_a_step(options, expected):
    module = gammalang.compile_source(f"words w {{{VERBS}}} apply w {options};")
    assert [(s.label, s.text) for s in module.apply("geklungen, getrunken und singen")] == expected


@pytest.mark.parametrize(
    ("body", "column", "message"),
    [
        ("/X a Y/ -> /Y a X/;", 1, "both sides must have the same variables, once each and in the same order"),
        ("/X a Y/ -> /X/;", 1, "both sides must have the same variables, once each and in the same order"),
        ("/X a X/ -> /X b X/;", 1, "both sides must have the same variables, once each and in the same order"),
        ("/a/ -> /b/; /X Y/ -> /X Y s/;", 13, "two variables are next to each other on both sides"),
        ("/X/ /X s/;", 5, "expected '->', not '/'"),
        ("/X/ -> /X s;", 12, "expected a variable, letters, text in quotes or '/', not ';'"),
        ("vocabulary singen;", 12, "expected '(' or text in quotes, not 'singen'"),
    ],
)
def test_errors(body, column, message):
    with pytest.raises(GammaError) as caught:
        rules(f"\n{body}")
    assert (caught.value.location[1:3], caught.value.message) == ((2, column), message)


def test_semicolons_may_be_left_out():
    found = rules("/X i Y/ → /ge X u Y/\n/Xn/ -> /X/ vocabulary (singen, singe)")
    assert (found.down("singen"), found.pairs()) == (["gesungen", "singe"], [("singen", "singe")])


def test_one_string_is_not_a_vocabulary():
    with pytest.raises(TypeError, match="a list of words"):
        rules(STRONG).pairs("singen")
