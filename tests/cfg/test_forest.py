import copy
import math
import pickle
from itertools import islice
from xml.etree import ElementTree

import nltk
import pytest

from gammalang import GammaError
from gammalang_cfg import Tree
from tests.cfg.grammars import CATALAN, FRUIT, PAPER, grammar, spelled


def test_fruit_flies():
    forest = grammar(FRUIT).parse(["fruit", "flies", "like", "bananas"])
    assert forest.count() == 2
    assert forest.weight() == 0.036
    assert [(str(tree), tree.weight) for tree in forest.best(5)] == [
        ("(S (NP (NN fruit) (NNS flies)) (VP (VBP like) (NP (NNS bananas))))", 0.0216),
        ("(S (NP (NN fruit)) (VP (VBZ flies) (PP (IN like) (NP (NNS bananas)))))", 0.0144),
    ]
    assert grammar(FRUIT).parse("flies like bananas").weight() == 0.01296


def test_no_parse():
    forest = grammar(FRUIT).parse("bananas like")
    assert not forest
    assert (forest.count(), list(forest), forest.best(3), forest.unknown) == (0, [], [], ())
    assert (forest.weight(), forest.log_weight()) == (0, -math.inf)


@pytest.mark.parametrize(("pair", "distance"), [("kitten sitting", 3), ("bhrastachar bhrashtachar", 1)])
def test_edit_distance_as_the_best_parse(pair, distance):
    letters = sorted(set(pair) - {" "})
    rules = [f"S -> '{a}' S '{b}' [{1 if a == b else 0.5}]" for a in letters for b in letters]
    rules += [f"S -> '{a}' S [0.5] | S '{a}' [0.5]" for a in letters]
    first, second = pair.split()
    forest = grammar("\n".join([*rules, "S -> '$'"])).parse([*first, "$", *reversed(second)])
    assert forest.best()[0].weight == 0.5**distance


def test_counts_are_exact_and_trees_are_lazy():
    forest = grammar(CATALAN).parse(["a"] * 101)
    assert forest.count() == math.comb(200, 100) // 101
    assert repr(forest) == "<Forest of 8.97e+56 trees>"
    assert len(set(islice(forest.trees(), 20))) == len(set(forest.best(20))) == 20


def test_weights_too_small_for_a_float_still_rank():
    forest = grammar("S -> S A | A\n A -> 'a' [1e-5] | B [2e-5]\n B -> 'a'").parse(["a"] * 500)
    first, second = forest.best(2)
    assert first.log_weight == pytest.approx(500 * math.log(2e-5))
    assert second.log_weight == pytest.approx(first.log_weight - math.log(2))
    assert forest.log_weight() == pytest.approx(500 * math.log(3e-5))


def test_unknown_words_are_named():
    forest = grammar(FRUIT).parse(["Fruit", "flies", "love", "NP", "love"])
    assert (forest.count(), forest.unknown) == (0, ("Fruit", "love", "NP"))
    assert repr(forest) == "<Forest of no trees; unknown: 'Fruit', 'love', 'NP'>"
    assert grammar(FRUIT).parse("fruit flies love bananas").unknown == ("love",)


@pytest.mark.parametrize("words", [["Flies", "like", "bananas"], "Flies like bananas"])
def test_lowercase(words):
    (tree,) = grammar(FRUIT).parse(words, lowercase=True)
    assert tree.leaves() == ["Flies", "like", "bananas"]


def test_the_empty_sentence_and_another_start():
    assert spelled(grammar(PAPER).parse([])) == spelled(grammar(PAPER).parse("")) == ["(x )"]
    assert spelled(grammar(FRUIT).parse("fruit flies", start="NP")) == ["(NP (NN fruit) (NNS flies))"]
    with pytest.raises(GammaError, match="no nonterminal 'np'\n  did you mean 'NP'"):
        grammar(FRUIT).parse("fruit", start="np")


def test_a_terminal_may_be_several_words_of_a_string_but_one_item_of_a_list():
    ours = grammar("S -> 'new york' | 'new' 'york'")
    assert [tree.leaves() for tree in ours.parse(["new", "york"])] == [["new", "york"]]
    assert sorted(tree.leaves() for tree in ours.parse("new  york")) == [["new", "york"], ["new york"]]


@pytest.mark.parametrize(
    ("rules", "names"), [("S -> S | 'a'", "from S back to S"), ("S -> A 'a'\n A -> B B |\n B -> A", "from A through B")]
)
def test_a_cycle_is_reported(rules, names):
    forest = grammar(rules).parse("a")
    assert forest
    for ask in (forest.count, forest.weight, forest.trees):
        with pytest.raises(GammaError, match=f"endless: a cycle leads {names}"):
            ask()


def test_a_cycle_that_no_parse_uses_is_harmless():
    assert grammar("S -> 'a' 'b' | A 'b' 'c'\n A -> A | 'a'").parse("a b").count() == 1


def test_the_best_trees_of_a_cycle():
    best = grammar("S -> S [0.5] | 'a' [0.5]").parse("a").best(3)
    assert [(str(tree), tree.weight) for tree in best] == [
        ("(S a)", 0.5),
        ("(S (S a))", 0.25),
        ("(S (S (S a)))", 0.125),
    ]
    with pytest.raises(GammaError, match=r"no best parse.*gains weight"):
        grammar("S -> S [2] | 'a'").parse("a").best()


@pytest.mark.parametrize("words", [None, 3, b"a b", ["a", 1], [(0, "a")], [(1, "a", 1)], [(0.0, "a", 1)], [(0, 1, 2)]])
def test_what_is_not_an_input(words):
    with pytest.raises(GammaError, match="cannot parse"):
        grammar(PAPER).parse(words)


@pytest.mark.parametrize("options", [{"method": "cky"}, {"limit": 0}, {"limit": 2**40}, {"terminals": "tags"}])
def test_bad_options(options):
    with pytest.raises(GammaError, match=f"the option '{next(iter(options))}'"):
        grammar(PAPER).parse("a b", **options)


def test_a_tree_s_parts():
    (tree,) = grammar(PAPER).parse(list("acdb"))
    assert tree == Tree("x", ["a", Tree("x", ["c", Tree("x"), "d"]), "b"]) != Tree("x", ["a", "(x c (x ) d)", "b"])
    assert [(part.start, part.end) for part in tree.subtrees()] == [(0, 4), (1, 3), (2, 2)]
    assert tree.to_nltk() == nltk.Tree.fromstring(str(tree))
    assert str(tree) == tree.to_nltk().pformat()


def test_a_tree_keeps_its_weight_and_place_through_pickle():
    (tree,) = grammar(FRUIT).parse("flies like bananas")
    for twin in (pickle.loads(pickle.dumps(tree)), copy.deepcopy(tree)):
        assert (twin, twin.weight, twin.children[1].start) == (tree, 0.01296, 1)


def test_users_text_stays_text_in_the_drawing():
    words = ["<script>alert(1)</script>", "&amp;", "\x00\x1b\ud800\uffff", "漢字"]
    picture = ElementTree.fromstring(Tree("A<b>", [Tree("B", words[:2]), *words[2:]])._repr_svg_())
    assert {element.tag.split("}")[1] for element in picture} == {"rect", "path", "text"}
    texts = {element.text: (int(element.get("y")), int(element.get("x"))) for element in picture if element.text}
    assert sorted(texts, key=texts.get) == ["A<b>", "B", "\\x00\\x1b\\ud800\\uffff", "漢字", *words[:2]]
