import subprocess
import sys

import pytest

import gammalang
from gammalang import GammaError, compile_source, explain
from gammalang.explaining.chart import Item

ORDERS = """\
phase find {
  rule dose: (+Dose (+Amount Digits) (+Unit "mg"i));
  for row in "drugs.csv" { rule drug: (+Drug "{row.name}"); }
  rule order: (+Order Drug Token{0,2} Dose);
}
keep longest Order;
rule tidy: Unit:-;
"""
DRUGS = {"drugs.csv": [{"name": "aspirin"}, {"name": "folic acid"}]}


def orders(text):
    return explain(compile_source(ORDERS, tables=DRUGS), text)


def test_a_run_pass_by_pass():
    assert str(orders("aspirin 5 MG 6 mg")) == (
        "phase 'find', pass 1 (<source>:1)\n"
        '  rule drug (<source>:3, for drugs.csv:1) at 0:7 "aspirin"\n'
        '    matched "aspirin" 0:7\n'
        '    + Drug 0:7 "aspirin"\n'
        '  rule dose (<source>:2) at 8:12 "5 MG"\n'
        '    matched Digits 8:9 "5", "mg"i 10:12 "MG"\n'
        '    + Dose 8:12 "5 MG"\n'
        '    + Amount 8:9 "5"\n'
        '    + Unit 10:12 "MG"\n'
        '  rule dose (<source>:2) at 13:17 "6 mg"\n'
        '    matched Digits 13:14 "6", "mg"i 15:17\n'
        '    + Dose 13:17 "6 mg"\n'
        '    + Amount 13:14 "6"\n'
        '    + Unit 15:17 "mg"\n'
        "phase 'find', pass 2 (<source>:1)\n"
        '  rule order (<source>:4) at 0:12 "aspirin 5 MG"\n'
        '    matched Drug 0:7 "aspirin", Dose 8:12 "5 MG"\n'
        '    + Order 0:12 "aspirin 5 MG"\n'
        '  rule order (<source>:4) at 0:17 "aspirin 5 MG 6 mg"\n'
        '    matched Drug 0:7 "aspirin", Token 8:9 "5", Token 10:12 "MG", Dose 13:17 "6 mg"\n'
        '    + Order 0:17 "aspirin 5 MG 6 mg"\n'
        "keep longest Order (<source>:6)\n"
        '    - Order 0:12 "aspirin 5 MG" (it overlaps Order 0:17 "aspirin 5 MG 6 mg")\n'
        "unnamed phase, pass 1 (<source>:7)\n"
        '  rule tidy (<source>:7) at 10:12 "MG"\n'
        '    matched Unit 10:12 "MG"\n'
        '    - Unit 10:12 "MG"\n'
        '  rule tidy (<source>:7) at 15:17 "mg"\n'
        '    matched Unit 15:17 "mg"\n'
        '    - Unit 15:17 "mg"\n'
        "result\n"
        "  aspirin 5 MG 6 mg\n"
        "  └Drug─┘ ^ Amount\n"
        "               ^ Amount\n"
        "          └──┘ Dose\n"
        "               └──┘ Dose\n"
        "  └Order──────────┘"
    )


def test_a_match_keeps_its_parts_together():
    explanation = orders("folic acid at 5 mg, 70 mg")
    assert [match.record() for match in explanation.matches("dose")] == [
        {"Dose": "5 mg", "Amount": "5", "Unit": "mg"},
        {"Dose": "70 mg", "Amount": "70", "Unit": "mg"},
    ]
    [order], [drug] = explanation.matches("order"), explanation.matches("drug")
    assert order.record() == {"Order": "folic acid at 5 mg", "Drug": "folic acid", "Dose": "5 mg"}
    assert [segment.origin for segment in order.matched] == ["added", "derived", "added"]
    assert (order.start, order.end, order.text, order.location.line, order.row) == (
        0,
        18,
        "folic acid at 5 mg",
        4,
        None,
    )
    assert (drug.row.file, drug.row.line) == ("drugs.csv", 2)


def test_each_pairing_is_a_record_though_the_range_is_the_same():
    module = compile_source("rule r: (+Name Title) @before (+Number Digits);")
    records = [tuple(match.record().values()) for match in explain(module, "Ann Bo 1 x Cy and 2").matches()]
    assert records == [("Ann", "1"), ("Ann", "2"), ("Bo", "2"), ("Cy", "2")]


def test_a_repeated_label_is_a_list_and_a_bare_space_has_ranges():
    [match] = explain(compile_source("rule r: (+L (+i a){2});"), [(-5, "a", 0), (0, "a", 2**62)]).matches()
    both = [(-5, 0), (0, 2**62)]
    assert match.record() == {"L": (-5, 2**62), "i": both, "a": both}
    assert match.text is None and [segment.origin for segment in match.matched] == ["given", "given"]


def test_exponentially_many_paths_still_witness_every_change():
    module = compile_source("phase p once { rule r: $_ ((+X a) or (+Y a) or a:-)+ _$; }")
    [only] = explain(module, [(at, "a", at + 1) for at in range(80)]).passes
    assert len(only.added) == 160 and len(only.deleted) == 80 and len(only.matches) <= 100 + 240
    assert {segment for match in only.matches for segment in match.added} == set(only.added)
    assert {segment for match in only.matches for segment in match.deleted} == set(only.deleted)


def test_a_match_may_be_as_long_as_the_text():
    [match] = explain(compile_source("rule r: $_ (+W Token)+ _$;"), "a " * 5000).matches()
    assert len(match.matched) == len(match.added) == 5000


@pytest.mark.parametrize(
    "pattern",
    [
        '(+X Title Token* ".") < S',
        "(+X Digits) < S",
        "(+X Digits) @after Title",
        "(+X Lower) !> S",
        '(+X Title Lower* Digits) !@met-by "z"',
        '(+X Title Token* "!")',
    ],
)
def test_the_work_grows_as_the_text_does(pattern, monkeypatch):
    module, made, sizes = compile_source(f"rule r: {pattern};"), [], []
    monkeypatch.setattr(Item, "__init__", lambda *args, init=Item.__init__: made.append(1) or init(*args))
    for count in (60, 240):
        made.clear()
        spans = [(at * 11, "S", at * 11 + 10) for at in range(count)]
        explanation = explain(module, "Ab cd 1 !  " + "Ab cd 1 e  " * (count - 1), spans)
        assert any(explanation.matches()) or explanation.why_not("r").attempts
        sizes.append(len(made))
    assert sizes[1] < 6 * sizes[0]


def test_why_keeps_only_what_led_to_a_segment():
    explanation = orders("aspirin 5 mg, and later 7 mg; folic acid 1 mg")
    first = explanation.space.labelled("Order")[0]
    for narrowed in (explanation.why(first), explanation.why("Order", at=3), explanation.why("Order", at="aspirin")):
        assert [(match.rule, match.text) for match in narrowed.matches()] == [
            ("drug", "aspirin"),
            ("dose", "5 mg"),
            ("order", "aspirin 5 mg"),
        ]
    assert [match.rule for match in explanation.why("Unit", at="7 mg").matches()] == ["dose", "tidy"]
    assert str(explanation.why("Plan")) == "no step added or deleted such a segment"


def test_changes_that_change_nothing_are_marked():
    module = compile_source("phase p once { rule add: (+b a); rule drop: b:-; }")
    text = str(explain(module, [(0, "a", 1), (0, "b", 1)]))
    assert "+ b 0:1 (already there)" in text and "- b 0:1 (but it stays: this pass also adds it)" in text


def test_a_cycle_is_explained_up_to_where_it_closes():
    module = compile_source("rule on: (+b a:-); rule off: (+a b:-); phase later { rule z: (+c a); }")
    explanation = explain(module, [(0, "a", 1)])
    assert [match.rule for match in explanation.matches()] == ["on", "off"]
    assert "cycle" in str(explanation.error) and "when the run stopped" in str(explanation)
    assert explanation.why_not("z").notes == ["phase 'later' never ran: an error stopped the run before it"]


def test_an_apply_step_shows_what_it_added():
    module = compile_source('cfg g { S -> "a" "b" ; } apply g; rule r: (+T S);'.replace('"b" ;', '"b"\n'))
    passes = explain(module, "a b").passes
    assert (passes[0].step, passes[0].matches) == ("apply g", [])
    assert (0, "S", 3) in passes[0].added and passes[1].matches[0].matched == [(0, "S", 3)]


def test_private_labels_are_shown_as_written():
    explanation = explain(compile_source("rule a: (+_n Digits); rule b: (+N _n);"), "7")
    assert [match.record() for match in explanation.matches()] == [{"_n": "7"}, {"N": "7", "_n": "7"}]
    assert list(explanation.space) == [(0, "N", 1)]


def test_a_saved_module_needs_no_source(tmp_path):
    compile_source(ORDERS, tables=DRUGS).save(tmp_path / "orders.gamc")
    loaded = explain(gammalang.load(tmp_path / "orders.gamc"), "aspirin 5 g")
    assert str(loaded) == str(orders("aspirin 5 g"))
    assert str(loaded.why_not("order")) == str(orders("aspirin 5 g").why_not("order"))


def test_running_imports_nothing_of_this(tmp_path):
    compile_source(ORDERS, tables=DRUGS).save(tmp_path / "orders.gamc")
    script = (
        "import sys, gammalang; module = gammalang.load(sys.argv[1]); module.apply('5 mg')\n"
        "print(any(part in name for name in sys.modules for part in ('explaining', 'jinja2', 'rulebook')))\n"
        "print(gammalang.explain(module, '5 mg').why_not('dose').matches, 'textx' in sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", script, tmp_path / "orders.gamc"], capture_output=True, text=True)
    assert printed.stdout == "False\n[<Match of dose at 0:4 '5 mg'>] False\n", printed.stderr


@pytest.mark.parametrize(
    "call",
    [
        lambda _: explain("orders.gam", "text"),
        lambda _: orders(b"bytes"),
        lambda _: orders([(3, "a", 1)]),
        lambda explanation: explanation.why(3),
        lambda explanation: explanation.why("Dose", at=(4, 2)),
        lambda explanation: explanation.why("Dose", at=400),
        lambda explanation: explanation.why_not("dose", at="absent"),
        lambda explanation: explanation.why_not("dose", attempts=0),
        lambda explanation: explanation.why_not(None),
    ],
)
def test_wrong_arguments(call):
    with pytest.raises(GammaError):
        call(orders("5 mg"))
