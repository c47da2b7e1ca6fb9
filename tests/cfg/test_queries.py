import math

import pytest

from gammalang import GammaError
from tests.cfg.grammars import CATALAN, FRUIT, PAPER, grammar
from tests.support import gammalang

BEST = "(S (NP (NN fruit) (NNS flies)) (VP (VBP like) (NP (NNS bananas))))"


def ask(rules, action, sentence, **options):
    (answers,) = grammar(rules).query(action, [sentence], options)
    return answers


@pytest.mark.parametrize(
    ("action", "options", "answers"),
    [
        ("count", {}, ["2"]),
        ("count", {"start": "NP"}, ["0"]),
        ("weight", {}, ["0.036"]),
        ("best", {}, [BEST]),
        ("best", {"weights": True}, [f"{BEST} 0.0216"]),
        ("accepts", {}, ["yes"]),
        ("accepts", {"start": "VP"}, ["no"]),
        ("unknown", {}, []),
    ],
)
def test_actions(action, options, answers):
    assert ask(FRUIT, action, "fruit flies like bananas", **options) == answers


def test_the_paper_s_method():
    assert ask(PAPER, "parse", "c d", method="transducer") == ["(x c (x ) d)"]
    assert ask(PAPER, "trace", "c d") == ["P0: <x c d x>", "P1: [x c <x x> d x]", "P2: [x c [x x] d x]"]


def test_numbers_that_python_s_own_types_do_not_print():
    rules = "S -> S A | A\n A -> " + " | ".join(f"B{i} [0.01]" for i in range(10))
    rules += "".join(f"\n B{i} -> 'a'" for i in range(10))
    assert ask(rules, "count", "a " * 5000) == ["1" + "0" * 5000]
    assert ask(rules, "weight", "a " * 5000) == ["1.00000000000e-5000"]


def test_too_many_trees_to_list():
    assert ask(CATALAN, "count", "a " * 31) == [str(math.comb(60, 30) // 31)]
    assert len(ask(CATALAN, "parse", "a " * 31, n=3)) == 3
    with pytest.raises(GammaError, match="more than 10,000 answers"):
        ask(CATALAN, "parse", "a " * 31)


@pytest.mark.parametrize(("action", "options"), [("count", {"n": 2}), ("best", {"n": 0}), ("parse", {"n": "all"})])
def test_bad_options(action, options):
    with pytest.raises(GammaError, match="option 'n'"):
        ask(PAPER, action, "a b", **options)


def test_the_command_line_names_an_unknown_word_and_goes_on(tmp_path):
    (tmp_path / "m.gam").write_text(f"cfg g {{ {FRUIT} }}")
    done = gammalang("query", tmp_path / "m.gam", "g", "count", input="flies love bananas\nflies like bananas\n")
    assert (done.returncode, done.stdout) == (0, "flies love bananas\t0\nflies like bananas\t1\n")
    assert done.stderr == "warning: the grammar does not have the word 'love'\n"
