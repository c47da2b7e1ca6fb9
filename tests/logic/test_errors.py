import itertools

import pytest

import gammalang
from gammalang import GammaError


def logic(body):
    return gammalang.compile_source(f"logic l {{ alphabet a b c;\n{body} }}")["l"]


@pytest.mark.parametrize(
    ("body", "column", "message"),
    [
        ("a(x);", 3, "the variable 'x' is free"),
        ("(exists x: a(x)) and forall y: a(y) -> x = y;", 40, "the variable 'x' is free"),
        ("exists x: x in X;", 16, "the variable 'X' is free"),
        ("exists x: [a b] a(x);", 19, "the variable 'x' is free"),
        ("exists X: a(X);", 13, "expected a position, but 'X' is a set"),
        ("exists x, y: x in y;", 19, "expected a set, but 'y' is a position"),
        ("exists x, Y: Y = x;", 18, "expected a set, but 'x' is a position"),
        ("exists x: d(x);", 11, "'d' is not in the alphabet"),
        ("ban <abd>;", 8, "'d' is not in the alphabet"),
        ("learn 2 from (ab, ad);", 20, "'d' is not in the alphabet"),
        ("learn 0 from (ab);", 1, "the length of the factors must be from 1 to 100"),
        ("class a = b;", 7, "'a' is already a symbol or a class"),
        ("alphabet ?;", 10, 'a bare ? is any symbol: write "?"'),
        ("allow <abc> <ab>;", 13, "this has 2 symbols, counting ^ and $, but the longest that is allowed has 3"),
        ("allow <a,b>;", 7, "'allow' takes substrings, so it can have no comma"),
        (f"allow <{'?' * 13}>;", 7, "'allow' takes at most 1,000,000 substrings, of at most 100 symbols"),
        ("budget 0;", 1, "the budget must be from 1 to 5,000,000 states"),
        ("exists x: a(x) and;", 19, "expected a formula, not ';'"),
        ("exists x;", 9, "expected ',', a variable, ':' or a formula, not ';'"),
        ("<a> <b>;", 5, "expected 'and', 'or', '->', '<->' or ';', not '<'"),
    ],
)
def test_errors(body, column, message):
    with pytest.raises(GammaError) as caught:
        logic(body)
    assert (caught.value.location[1:3], caught.value.message) == ((2, column), message)


def test_an_alphabet_is_needed():
    with pytest.raises(GammaError, match="'l' has no alphabet"):
        gammalang.compile_source("logic l { <a>; }")


def test_a_word_list_is_blamed_for_its_own_faults(tmp_path):
    (tmp_path / "m.gam").write_text('logic l { alphabet a b; learn 2 from "words.txt"; }')
    for text, expected in ("ab\n\nbca\n", r"words\.txt:3:2: error: 'c' is not"), ("\n", r"m\.gam:1:25: .* no words"):
        (tmp_path / "words.txt").write_text(text)
        with pytest.raises(GammaError, match=expected):
            gammalang.compile(tmp_path / "m.gam")


def test_the_formula_that_passes_the_budget_is_named():
    with pytest.raises(GammaError) as caught:
        logic(f"<b> and <a{'?' * 40}$>;")
    assert caught.value.message == f"the formula '<a{'?' * 40}$>' passes the budget of 100,000 states"
    assert caught.value.location[1:3] == (2, 9)


def test_the_budget_can_be_set():
    chain = "".join(f"exists x{n + 1}: next(x{n}, x{n + 1}) and " for n in range(8))
    ninth_from_the_end = f"exists x0: a(x0) and {chain} forall y: y <= x8"
    assert logic(f"<b> or true; {ninth_from_the_end};").state_count == 512
    with pytest.raises(GammaError, match=r"the formula 'exists x0: a\(x0\) and .* y <= x8' passes the budget of 300"):
        logic(f"budget 300; <b> or true; {ninth_from_the_end};")


def test_too_many_free_variables():
    names = [f"x{n}" for n in range(30)]
    with pytest.raises(GammaError, match="variables free at once, and the limit is 10"):
        logic(f"exists {', '.join(names)}: {' and '.join(f'{x} < {y}' for x, y in itertools.pairwise(names))};")


@pytest.mark.parametrize(("opening", "closing"), [("not ", ""), ("(<a> and ", ")"), ("exists x: ", ""), ("[a] ", "")])
def test_nesting(opening, closing):
    assert logic(f"{opening * 100} <a> {closing * 100};").accepts("a")
    for depth in 102, 20_000:
        with pytest.raises(GammaError, match="nested"):
            logic(f"{opening * depth} <a> {closing * depth};")


def test_long_lists_and_long_patterns():
    banned = ["".join(word) for word in itertools.product("abc", repeat=9)][:10_000]
    acceptor = logic(f"ban {' '.join(f'<{word}>' for word in banned)};")
    assert acceptor.accepts_many(["c" + banned[-1], "c" * 12, "a" * 8]) == [False, True, True]
    assert logic(f"<{'ab' * 500}>;").state_count == 1001
    assert logic(" and ".join(["(exists x: a(x))"] * 300) + ";").state_count == 2
