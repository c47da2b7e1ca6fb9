"""The two methods, NLTK and the definitions all give the same trees."""

import math
from random import Random

import nltk
import pytest

import gammalang
from tests.benchmarks.cfg import commandtalk_sentences
from tests.cfg.grammars import edges_of, grammar, judge, notation, random_rules, sample, spelled
from tests.support import data


def by_nltk(rules, words):
    theirs = nltk.CFG.fromstring(notation(rules, weights=False))
    if not set(words) <= {symbol for _, right in rules for symbol in right}:
        return []
    return list(nltk.BottomUpChartParser(theirs).parse(words))


def is_endless(forest):
    try:
        forest.count()
    except gammalang.GammaError as error:
        assert "cycle" in error.message
        return True
    return False


def weighed(trees):
    return sorted((str(tree), round(tree.weight, 12)) for tree in trees)


def test_the_commandtalk_counts():
    folder = data("cfg-commandtalk")
    module = gammalang.compile_source(f'cfg g from "{folder / "commandtalk.cfg"}" encoding "latin-1";')
    sentences = commandtalk_sentences(folder)
    assert len(sentences) == 162
    assert [module["g"].parse(words).count() for words, _ in sentences] == [count for _, count in sentences]
    assert module.warnings
    assert all(warning.message.startswith("the nonterminal 'DYNAMIC_") for warning in module.warnings)


def test_both_methods_and_nltk_on_strict_grammars():
    random, ambiguous = Random(1), 0
    for _ in range(150):
        rules = random_rules(random, strict=True)
        ours = grammar(notation(rules))
        for words in (sample(random, rules) for _ in range(4)):
            chart, paper = ours.parse(words), ours.parse(words, method="transducer")
            assert chart.count() == paper.count(), (rules, words)
            assert chart.weight() == pytest.approx(paper.weight())
            if chart.count() < 300:
                assert weighed(chart) == weighed(paper)
                assert sorted(tree.to_nltk() for tree in chart) == sorted(by_nltk(rules, words))
            ambiguous += chart.count() > 1
    assert ambiguous > 50


def test_any_grammar_against_nltk_and_the_definitions():
    random, ambiguous = Random(2), 0
    for _ in range(400):
        rules = random_rules(random)
        ours = grammar(notation(rules))
        for words in (sample(random, rules, 5) for _ in range(3)):
            forest = ours.parse(words)
            if is_endless(forest) or forest.count() > 200:
                continue
            expected = judge(rules, edges_of(words), len(words), 20)
            assert spelled(forest) == sorted(text for text, _ in expected), (rules, words)
            assert sorted(tree.to_nltk() for tree in forest) == sorted(by_nltk(rules, words))
            assert forest.weight() == pytest.approx(sum(weight for _, weight in expected))
            best = forest.best(1000)
            assert spelled(best) == spelled(forest)
            assert [tree.weight for tree in best] == pytest.approx(sorted((w for _, w in expected), reverse=True))
            ambiguous += len(expected) > 1
    assert ambiguous > 50


def test_the_best_trees_where_they_are_endless():
    random, endless = Random(3), 0
    for _ in range(300):
        rules = random_rules(random)
        words = sample(random, rules, 3)
        forest = grammar(notation(rules)).parse(words)
        if not is_endless(forest):
            continue
        endless += 1
        best = forest.best(12)
        weights = [tree.weight for tree in best]
        assert len(set(best)) == 12
        assert weights == sorted(weights, reverse=True)
        assert all(tree.leaves() == words for tree in best)
        for text, weight in judge(rules, edges_of(words), len(words), 4):
            assert text in spelled(best) or weight <= weights[-1] * (1 + 1e-9)
    assert endless > 30


def test_both_methods_on_random_spaces():
    random, ambiguous = Random(4), 0
    for _ in range(300):
        rules = random_rules(random, strict=True)
        words = sample(random, rules, 4) or ["a"]
        edges = edges_of(words)
        for start in random.choices(range(len(words)), k=3):
            edges.add((start, random.choice("abz"), random.randint(start + 1, len(words))))
        ours = grammar(notation(rules))
        if ours.parse(edges).count() < 300:
            expected = sorted(text for text, _ in judge(rules, edges, len(words), 8))
            assert spelled(ours.parse(edges)) == spelled(ours.parse(edges, method="transducer")) == expected
            ambiguous += len(expected) > 1
    assert ambiguous > 50


def test_states_with_many_nonterminals_and_more_symbols_than_a_set_has_bits():
    random, parsed = Random(5), 0
    nonterminals, terminals = [f"N{i}" for i in range(70)], [f"t{i}" for i in range(90)]
    for _ in range(10):
        rules = {("S", (a, b)): 1 for a in random.sample(nonterminals, 40) for b in random.sample(nonterminals, 40)}
        for i, left in enumerate(nonterminals):
            for _ in range(2):
                rules[left, tuple(random.choices(terminals + nonterminals[:i], k=random.choice([0, 1, 1, 1, 2])))] = 1
        ours = grammar(notation(rules))
        words = sample(random, rules)
        expected = judge(rules, edges_of(words), len(words), 12)
        assert spelled(ours.parse(words)) == sorted(text for text, _ in expected)
        parsed += bool(expected)
    assert parsed > 5


def test_the_best_tree_is_that_of_nltk_s_viterbi_parser():
    rules = """
    S -> NP VP [1.0]
    VP -> V NP [0.7] | VP PP [0.3]
    NP -> NP PP [0.4] | 'they' [0.1] | 'ears' [0.18] | 'stars' [0.18] | 'saw' [0.04] | 'lenses' [0.1]
    PP -> 'with' NP [1.0]
    V -> 'saw' [1.0]
    """
    words = ["they", "saw", "stars", "with", "ears"]
    (theirs,) = nltk.ViterbiParser(nltk.PCFG.fromstring(rules)).parse(words)
    (ours,) = grammar(rules).parse(words).best()
    assert ours.to_nltk() == nltk.Tree.convert(theirs)
    assert ours.weight == pytest.approx(theirs.prob())
    assert ours.log_weight == pytest.approx(math.log(theirs.prob()))
