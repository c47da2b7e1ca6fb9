"""Ambiguous input, and a grammar as a step of a module."""

import pytest

import gammalang
from gammalang import GammaError
from gammalang.plugin import Document, Word
from tests.cfg.grammars import CATALAN, FRUIT, grammar, module, spelled

PLAIN = gammalang.compile_source("rule r: (+Unused Never);")
TAGS = "%labels N V P\n S -> NP VP\n NP -> N | N N\n VP -> V NP | V P NP"
RIVALS = [(0, "N", 4), (5, "N", 10), (5, "V", 10), (11, "V", 15), (11, "P", 15), (16, "N", 24)]
SUMS = "Sum -> Sum '+' Digits | Digits '+' Digits\n %labels Digits"
SENTENCES = 'phase s once { rule s: (+Sentence Alpha+) @meets "." @met-by ";"; }'


def added(compiled, *arguments):
    return sorted((s.label, s.text or (s.start, s.end)) for s in compiled.apply(*arguments) if s.origin == "added")


def test_rival_labels_and_longer_units_in_a_bare_space():
    ours = grammar("S -> 'N' 'V' | 'N' 'N' 'V' | 'V' \"V\"")
    space = [(-5, "N", 0), (0, "N", 10**15), (-5, "N", 10**15), (-5, "V", 10**15), (10**15, "V", 2**62)]
    for given in (space, PLAIN.apply(space), list(PLAIN.apply(space)), space * 2):
        forest = ours.parse(given)
        assert spelled(forest) == ["(S N N V)", "(S N V)", "(S V V)"]
        assert {(tree.start, tree.end) for tree in forest} == {(-5, 2**62)}


def test_a_label_is_unknown_only_where_nothing_known_covers_it():
    ours = grammar("S -> 'a' 'b'")
    assert ours.parse([(0, "a", 1), (0, "x", 1), (1, "b", 2)]).unknown == ()
    assert ours.parse([(0, "a", 1), (0, "x", 1), (1, "y", 2)]).unknown == ("y",)
    assert not ours.parse([(0, "a", 1), (2, "b", 3)])


def test_rival_tags_on_text():
    forest = grammar(TAGS).parse(PLAIN.apply("time flies like New York\n", RIVALS))
    assert spelled(forest) == [
        "(S (NP (N time) (N flies)) (VP (V like) (NP (N New York))))",
        "(S (NP (N time)) (VP (V flies) (P like) (NP (N New York))))",
    ]
    assert {(part.start, part.end) for tree in forest for part in tree.subtrees() if part.label == "VP"} == {
        (5, 24),
        (11, 24),
    }


def test_an_empty_constituent_lies_between_its_neighbours():
    (tree,) = grammar("S -> E 'a' E 'b' E\n E ->").parse(PLAIN.apply(" a  b "))
    assert [(part.start, part.end) for part in tree.subtrees()] == [(1, 5), (1, 1), (4, 4), (5, 5)]
    assert [(tree.start, tree.end) for tree in grammar("S ->").parse(PLAIN.apply(""))] == [(0, 0)]


@pytest.mark.parametrize(
    ("terminal", "text", "matches"),
    [
        ("new york", "new \n york", True),
        ("3 kg", "3kg", True),
        ("3kg", "3 kg", False),
        ("don't", "don't", True),
        ("don't", "don ' t", False),
        ("no table", "notable", False),
        ("café", "cafe\u0301", True),
        ("東京", "東京", True),
        ("new", "New", False),
    ],
)
def test_terminals_match_text_as_quotes_in_rules_do(terminal, text, matches):
    assert bool(grammar(f'S -> "{terminal}"').parse(PLAIN.apply(text))) == matches
    compiled = module(f'S -> "{terminal}"', f'apply g; rule r: (+R $_ "{terminal}" _$);')
    assert [label for label, _ in added(compiled, text)] == ["R", "S"] * matches


@pytest.mark.parametrize(
    ("symbol", "options", "word", "label"),
    [
        ("NP", "", False, True),
        ('"NP"', "", True, False),
        ("'NP'", "", True, True),
        ("'NP'", "terminals=words", True, False),
        ('"NP"', "terminals=labels", False, True),
        ("NP\n NP -> 'other'", "", False, False),
        ("NP\n NP -> 'other'\n %labels NP", "", False, True),
    ],
)
def test_how_symbols_meet_words_and_labels(symbol, options, word, label):
    compiled = module(f"S -> {symbol}", f"apply g {options};")
    assert bool(added(compiled, "NP")) == word
    assert bool(added(compiled, "it", [(0, "NP", 2)])) == label


def test_unknown_words_of_a_text_are_named():
    assert grammar(FRUIT).parse(PLAIN.apply("flies love bananas!")).unknown == ("love", "!")


def test_segments_taken_out_of_a_text_are_refused():
    with pytest.raises(GammaError, match="give the Space"):
        grammar(TAGS).parse(list(PLAIN.apply("time flies like New York", RIVALS)))


def test_a_step_adds_the_constituents_of_all_parses_or_of_the_best():
    text = "fruit flies like bananas"
    assert added(module(FRUIT, "apply g labels=(NP, VP);"), text) == [
        *[("NP", "bananas"), ("NP", "fruit"), ("NP", "fruit flies")],
        *[("VP", "flies like bananas"), ("VP", "like bananas")],
    ]
    assert added(module(FRUIT, "apply g best;"), text) == [
        *[("NN", "fruit"), ("NNS", "bananas"), ("NNS", "flies"), ("NP", "bananas"), ("NP", "fruit flies")],
        *[("S", text), ("VBP", "like"), ("VP", "like bananas")],
    ]
    assert added(module(FRUIT, "apply g;"), text + " now") == added(module(FRUIT, "apply g;"), "") == []


def test_a_module_s_own_result_parses_as_its_text_does():
    compiled = module(FRUIT, "apply g;")
    assert compiled["g"].parse(compiled.apply("fruit flies like bananas")).count() == 2


def test_earlier_rules_feed_the_step_and_later_ones_read_it():
    before = 'rule n: (+N "time" or "new york"i); rule v: (+V "likes");'
    compiled = module(TAGS, f"{before} apply g labels=VP; rule r: (+Subject N) @meets VP;")
    assert added(compiled, "New York likes time")[2:] == [("Subject", "New York"), ("V", "likes"), ("VP", "likes time")]


def test_within_a_label():
    compiled = module(FRUIT, f"{SENTENCES} apply g within=Sentence, labels=S, lowercase;")
    found = added(compiled, "; Flies like bananas. ; bananas like. fruit like flies ; fruit like fruit.")
    assert [text for label, text in found if label == "S"] == ["Flies like bananas", "fruit like fruit"]


def test_partial_parses():
    text = "so 1 + 2 + 3, and 4+5 + x"
    assert [text for _, text in added(module(SUMS, "apply g partial;"), text)] == ["1 + 2", "1 + 2 + 3", "2 + 3", "4+5"]
    assert [text for _, text in added(module(SUMS, "apply g partial, best;"), text)] == ["1 + 2", "1 + 2 + 3", "4+5"]


def test_the_best_partial_parses_are_those_that_keep_longest_keeps():
    rules, text = "S -> 'a' 'b' | 'b' 'ccc' | 'b' 'a' | 'ccc' 'a'", "a b ccc a b a b"
    ours = module(rules, "apply g partial, best;").apply(text)
    assert list(ours) == list(module(rules, "apply g partial; keep longest S;").apply(text))
    assert [segment.text for segment in ours] == ["b ccc", "a b", "a b"]


@pytest.mark.parametrize("options", ["", "best", "start=A"])
def test_a_step_in_a_bare_space_skips_empty_constituents_and_survives_cycles(options):
    compiled = module("S -> A\n A -> S E | 'a' E 'b'\n E ->", f"apply g {options};")
    assert added(compiled, [(0, "a", 1), (1, "b", 5)]) == [("A", (0, 5)), ("S", (0, 5))]


def test_a_long_document_is_refused_with_the_mend_unless_it_cannot_parse_anyway():
    compiled = module(CATALAN, "apply g limit=100000;")
    with pytest.raises(GammaError, match=r"(?s)more than 100,000 steps.*within=Sentence"):
        compiled.apply("a " * 5000)
    assert added(compiled, "a " * 5000 + ".") == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("start=Np", "no nonterminal 'Np'"),
        ("labels=(S, X)", "no nonterminal 'X'"),
        ("partal", "did you mean 'partial'"),
        ("best=3", "takes no value"),
        ("limit=0", "the option 'limit'"),
    ],
)
def test_bad_options_are_reported_at_the_statement(options, message):
    with pytest.raises(GammaError, match=message) as raised:
        module("S -> 'a'", f"apply g {options};")
    assert raised.value.location.line == 3


def test_a_tag_that_a_rule_deleted_stays_deleted_in_a_result_with_its_layers():
    compiled = gammalang.compile_source("""
        cfg g { %labels NOUN VERB Alpha Name\n S -> Name NOUN | Name VERB | Name Alpha }
        phase retag once { rule tag: (+VERB (-NOUN)); rule letters: (-Alpha); }
    """)
    tagged = Document("Ann flies", [(0, "Name", 4)], [Word(0, 3, ["PROPN"]), Word(4, 9, ["NOUN"])])
    forest = compiled["g"].parse(compiled.apply(tagged, derived=True))
    assert list(map(str, forest.trees())) == ["(S (Name Ann) (VERB flies))"]
