from random import Random

import pytest

import gammalang
from gammalang import GammaError
from tests.cfg.grammars import FRUIT, grammar, module, spelled

TABLE = "lhs,rhs,weight\nS,NP mange NP,0.5\nNP,Zoé,0.25\nNP,du pain,0.5\nNP,,0.25\n"
RULES = "# Zoé\nS -> NP 'mange' NP [0.5]\nNP -> 'Zoé' [0.25] | 'du' \\\n 'pain' [0.5] | [0.25]\n"


def from_file(folder, name, content, options=""):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "m.gam").write_text(f'cfg g from "{name}" {options};')
    return gammalang.compile(folder / "m.gam")


@pytest.mark.parametrize(
    ("rules", "words", "tree"),
    [
        ("A -> 'a'\n%start B\nB -> A", ["a"], "(B (A a))"),
        ("S -> \"it's\" '\"' '#' '|' '}' '{' '->' '\\'", ["it's", '"', "#", "|", "}", "{", "->", "\\"], None),
        ("S -> 'a' \\  \n  'b' # it's } a comment", ["a", "b"], "(S a b)"),
        ("S -> 'a'\n  # or else\n  | 'b'", ["b"], "(S b)"),
        ("S->A;A→'a';", ["a"], "(S (A a))"),
        ("S -> | 'a'", [], "(S )"),
        ("S -> VP/NP^S<x-1> PRP$\nVP/NP^S<x-1> -> 'a'\nPRP$ ->", ["a"], "(S (VP/NP^S<x-1> a) (PRP$ ))"),
        ("वाक्य -> संज्ञा\nसंज्ञा -> 'घर'", ["घर"], "(वाक्य (संज्ञा घर))"),
        ("S -> E\u0301\nÉ -> 'e\u0301' 'é'", ["é", "e\u0301"], "(S (É é e\u0301))"),
        ("S -> 'S' | \"S\" | 'S'", ["S"], "(S S)"),
        ("S -> ' ' 'a b'", [" ", "a b"], None),
    ],
)
def test_the_notation(rules, words, tree):
    compiled = module(rules)
    assert spelled(compiled["g"].parse(words)) == [tree or f"(S {' '.join(words)})"]
    assert not compiled.warnings


def test_what_a_grammar_says_of_itself():
    ours = grammar(FRUIT)
    assert (ours.start, len(ours), repr(ours)) == ("S", 13, "<Grammar g of 13 rules>")


@pytest.mark.parametrize(
    ("line", "column", "message"),
    [
        ("A 'a'", 3, "expected '->', not '''"),
        ("A", 2, "expected '->', but the line ends"),
        ("'a' -> A", 1, "expected a nonterminal, not '''"),
        ("A -> 'a", 6, "this quote is not closed on its line"),
        ("A -> 'a' [0.4", 10, "this bracket is not closed on its line"),
        ("A -> 'a' [-1]", 10, "'-1' is not a weight"),
        ("A -> 'a' [nan]", 10, "'nan' is not a weight"),
        ("A -> 'a' [1e999]", 10, "the weight 1e999 is out of range"),
        ("A -> 'a' [1e-999]", 10, "the weight 1e-999 is out of range"),
        ("A -> 'a' [.1] 'b' [.2]", 19, "this rule has a weight already"),
        ("A -> B C -> 'c'", 10, "expected a nonterminal, a quoted terminal, a [weight] or '|', not '->'"),
        ("A -> B*", 7, "expected a nonterminal, a quoted terminal, a [weight] or '|', not '*'"),
        ("%begin A", 1, "unknown directive '%begin'"),
        ("%start A B", 10, "expected the end of the line, not 'B'"),
        ("S -> 'b' | 's' [0.5]", 12, "the rule S -> 's' is given again, with another weight"),
    ],
)
def test_errors_name_the_place_and_the_cause(tmp_path, line, column, message):
    with pytest.raises(GammaError) as raised:
        from_file(tmp_path, "g.cfg", f"S -> 's'\n{line}\n")
    place = raised.value.location
    assert (place.file[-5:], place.line, place.column, raised.value.message) == ("g.cfg", 2, column, message)


def test_a_grammar_needs_a_rule():
    with pytest.raises(GammaError, match="has no rules"):
        grammar("%start S # and no more")


def test_warnings():
    compiled = module("%labels TAG\nS -> Nuon TAG | Noun | '' | 'a' [.5] | 'a' [.5]\nNoun -> 'n'")
    assert sorted((w.location.line, w.location.column, w.message, w.hint) for w in compiled.warnings) == [
        (2, 6, "the nonterminal 'Nuon' has no rules", "did you mean 'Noun'?"),
        (2, 24, "this terminal matches only an empty word", "an empty rule has nothing after its '->'"),
        (2, 40, "the rule S -> 'a' is given again, and counts once", "it is first given on line 2"),
    ]
    assert compiled["g"].parse("a").weight() == 0.5


def test_a_flood_of_warnings_is_cut_short():
    warnings = module("S -> " + " ".join(f"N{i}" for i in range(1000))).warnings
    assert len(warnings) == 51
    assert warnings[-1].message == "'N50' has no rules either, nor have 949 others"


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("g.cfg", RULES, ""),
        ("g.cfg", RULES.replace("\n", "\r\n").rstrip().encode("utf-8-sig"), ""),
        ("g.pcfg", RULES.encode("utf-16"), ""),
        ("g.txt", RULES.encode("latin-1"), 'encoding "latin-1"'),
        ("g.csv", TABLE, ""),
        ("G.CSV", ("My rules\n\n" + TABLE.replace("lhs,rhs", "LHS,Rhs")).replace("\n", "\r\n").encode("utf-16"), ""),
        ("g.csv", TABLE.replace(",", ";").replace(".", ","), ""),
        ("g.tsv", TABLE.replace(",", "\t").replace("mange", "'mange'").replace("Zoé", "'Zoé'"), ""),
    ],
)
def test_files_as_people_save_them(tmp_path, name, content, options):
    ours = from_file(tmp_path, name, content, options)["g"]
    assert [(str(tree), tree.weight) for tree in ours.parse("Zoé mange du pain")] == [
        ("(S (NP Zoé) mange (NP du pain))", 0.0625)
    ]
    assert ours.parse("mange").count() == 1


def test_cells_are_data(tmp_path):
    compiled = from_file(tmp_path, "g.jsonl", """{"lhs": "S#", "rhs": "| # -> [0.5] 's '' %start 'a b' 'S#'"}""")
    assert compiled["g"].parse(["|", "#", "->", "[0.5]", "'s", "''", "%start", "a b", "S#"]).weight() == 1


def test_a_table_that_quotes_its_terminals_is_warned_of_a_name_with_no_rules(tmp_path):
    assert not from_file(tmp_path, "g.csv", TABLE).warnings
    (warning,) = from_file(tmp_path, "g.csv", "lhs,rhs\nS,Noun\nS,Nuon\nNoun,'n'\n").warnings
    assert (warning.location.line, warning.message) == (3, "'Nuon' has no rules, so it is a terminal")


@pytest.mark.parametrize(
    ("row", "message"),
    [(",a,", "one nonterminal, not nothing"), ("A B,a,", "not 'A B'"), ('A,a,"1,000"', "'1,000' is not a weight")],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    with pytest.raises(GammaError, match=f"g.csv:6: .*{message}"):
        from_file(tmp_path, "g.csv", TABLE + row)


def test_random_text_is_a_grammar_or_a_located_error():
    random, compiled = Random(6), 0
    pieces = [
        "S",
        "A",
        " ",
        " ",
        "->",
        "'a'",
        "|",
        "\n",
        "\nA ->",
        "[",
        "]",
        "[.5]",
        *"'\"\\#;%é\0\U0010ffff",
        "%start ",
    ]
    for _ in range(600):
        try:
            grammar("S -> " + "".join(random.choices(pieces, k=random.randint(0, 6)))).parse("a")
            compiled += 1
        except GammaError as error:
            assert error.location.line
    assert 50 < compiled < 550
