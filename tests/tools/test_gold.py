"""Scores on gold data, and counts of what fires."""

import json
import re

import pytest

import gammalang
from gammalang.testing.firings import Firings
from gammalang.testing.gold import Evaluation
from tests.commands import SENTENCE, invoke, write
from tests.core.support import BACKENDS
from tests.support import data
from tests.tools.support import HARMFUL

NEGATION = 'expect Concept; rule no: "no" (+Negated Concept);'


def spans(*triples):
    return [{"start": start, "end": end, "label": label} for start, label, end in triples]


def gold(*records, name="gold.jsonl"):
    return write(name, "".join(json.dumps(record) + "\n" for record in records))


def table(*arguments):
    """Right, missed and false alarms, by label."""
    status, out, err = invoke("test", *arguments)
    assert status == 0, err
    rows = re.findall(r"(?m)^(\S+)(?: +[-.\d]+){3} +(\d+) +(\d+) +(\d+)$", out)
    return {label: tuple(map(int, counts)) for label, *counts in rows}


def test_the_report():
    gold(
        {"text": "Take 20 mg, then 5 mg.", "spans": spans((5, "Dose", 10), (17, "Dose", 21))},
        {"text": "Take 2.5 mg of aspirin.", "spans": spans((5, "Dose", 11), (15, "Drug", 22))},
        {"text": "Or 5 ml.", "spans": spans((3, "Dose", 7))},
    )
    assert invoke("test", "doses.gam", "--gold", "gold.jsonl", "--show", "2")[:2] == (
        0,
        "misses:\n"
        "  gold.jsonl:2  Dose  Take [2.5 mg] of aspirin.   found: [5 mg]\n"
        "  gold.jsonl:2  Drug  Take 2.5 mg of [aspirin].\n"
        "  and 1 more; `--show all` lists them\n"
        "\n"
        "false alarms:\n"
        "  gold.jsonl:2  Dose  Take 2.[5 mg] of aspirin.   gold: [2.5 mg]\n"
        "\n"
        "gold.jsonl: 3 records\n"
        "label  precision  recall     F1  right  missed  false alarms\n"
        "Dose       66.67   50.00  57.14      2       2             1\n"
        "Drug           -    0.00   0.00      0       1             0\n"
        "(all)      66.67   40.00  50.00      2       3             1\n"
        "not in the gold, so not scored: Amount\n",
    )
    assert "Or [5 ml]." in invoke("test", "doses.gam", "--gold", "gold.jsonl", "--show", "all").out
    assert table("doses.gam", "--gold", "gold.jsonl", "--label", "Amount") == {"Amount": (0, 0, 3)}
    assert invoke("test", "doses.gam", "--gold", "gold.jsonl", "--min-f1", "50").status == 0
    assert invoke("test", "doses.gam", "--gold", "gold.jsonl", "--min-f1", "50.1").status == 1


@pytest.mark.parametrize("module", ["m.gam", "m.gamc"])
def test_input_is_given_and_answers_are_hidden(module):
    gammalang.compile(write("m.gam", NEGATION + 'rule on: Negated "or" (+Negated Concept);')).save("m.gamc")
    marks = spans((0, "Concept", 4), (0, "Negated", 4), (8, "Concept", 12), (8, "Negated", 12))
    gold({"text": "pain or ache", "spans": marks}, {"text": "no pain", "spans": spans((3, "Concept", 7))})
    assert table(module, "--gold", "gold.jsonl") == {"Negated": (0, 2, 1)}


def test_a_label_that_is_expected_or_named_is_given_too():
    write("m.gam", 'expect Note; rule a: (+Drug "aspirin"); rule b: (+Order "take" Drug);')
    gold({"text": "take this", "spans": spans((0, "Note", 4), (5, "Drug", 9), (0, "Order", 9))})
    assert table("m.gam", "--gold", "gold.jsonl") == {"Drug": (0, 1, 0), "Order": (0, 1, 0), "(all)": (0, 2, 0)}
    assert table("m.gam", "--gold", "gold.jsonl", "--given", "Drug") == {"Order": (1, 0, 0)}


def test_with_a_gold_key_all_spans_are_input_and_the_result_is_scored():
    write("m.gam", 'expect Name; rule r: Name:- || "May";')
    gold({"text": "May Ann Bob", "spans": spans((0, "Name", 3), (4, "Name", 7)), "gold": spans((4, "Name", 7))})
    assert table("m.gam", "--gold", "gold.jsonl") == {"Name": (1, 0, 0)}


def test_verdicts_on_records_and_on_spans():
    concept = spans((3, "Concept", 7))
    gold(
        {"text": "no pain", "spans": concept, "negated": True},
        {"text": "no less", "spans": concept, "negated": False},
        {"text": "un pain", "spans": [{**concept[0], "Negated": True}], "negated": False},
    )
    assert table(write("m.gam", NEGATION), "--gold", "gold.jsonl") == {"Negated": (1, 1, 1)}


def test_twins_count_once_and_white_space_at_an_edge_does_not_count():
    gold({"text": " 5 mg ", "gold": spans((0, "Dose", 6), (1, "Dose", 5), (1, "Dose", 5))})
    assert table("doses.gam", "--gold", "gold.jsonl") == {"Dose": (1, 0, 0)}


def test_each_gold_is_scored_on_its_own_labels():
    gold({"text": "5 mg", "gold": spans((0, "Dose", 4))})
    gold({"text": "5 mg", "gold": spans((0, "Amount", 1))}, name="b.jsonl")
    assert table("doses.gam", "--gold", "gold.jsonl", "--gold", "b.jsonl") == {"Dose": (1, 0, 0), "Amount": (1, 0, 0)}


def test_brat_conllu_and_bare_spaces():
    write("brat/a.txt", "Take 5 mg")
    write("brat/a.ann", "T1\tDose 5 9\t5 mg\n")
    assert table("doses.gam", "--gold", "brat") == {"Dose": (1, 0, 0)}
    write("tagger.gam", "rule r: DET (+NOUN Alpha); rule s: (+NOUN Alpha) NOUN;")
    assert table("tagger.gam", "--gold", write("a.conllu", SENTENCE)) == {"NOUN": (0, 1, 2)}
    gold({"spans": spans((0, "a", 9), (0, "b", 9), (9, "b", 10))})
    assert table(write("m.gam", "rule r: (+b a);"), "--gold", "gold.jsonl") == {"b": (1, 1, 0)}


def test_users_text_cannot_act_on_the_terminal():
    gold({"text": f"{HARMFUL} x {HARMFUL}", "spans": spans((0, HARMFUL, 6))})
    out = invoke("test", "doses.gam", "--gold", "gold.jsonl").out
    assert "\\x1b" in out and not set(out) & set(HARMFUL)


@pytest.mark.parametrize(
    ("records", "options", "message"),
    [
        ([], [], "gold.jsonl: error: this gold has no records"),
        ([{"text": "5 mg"}], [], "gold.jsonl: error: this gold has no spans to score"),
        ([{"text": "5", "gold": None}], [], 'gold.jsonl:1: error: "gold" is not a list'),
        ([{"text": "5", "gold": spans((0, "A", 2))}], [], 'gold.jsonl:1: error: in "gold", span 1 runs from 0 to 2'),
        ([{"text": "5 mg"}], ["--label", "Doze"], "did you mean 'Dose'?"),
    ],
)
def test_gold_that_cannot_be_scored(records, options, message):
    status, out, err = invoke("test", "doses.gam", "--gold", gold(*records), *options)
    assert (status, out) == (1, "") and message in err


def test_no_spans_on_either_side_does_not_meet_a_least_f1():
    assert invoke("test", "doses.gam", "--gold", gold({"text": "x"}), "--label", "Dose", "--min-f1", "1").status == 1


def test_a_cycle_names_its_record():
    write("m.gam", "rule x: (+b a:-); rule y: (+a b:-);")
    gold({"spans": []}, {"spans": spans((0, "a", 1)), "gold": []})
    for option in ("--gold", "--coverage"):
        status, _, err = invoke("test", "m.gam", option, "gold.jsonl")
        assert status == 1 and "cycle" in err and "in the record at gold.jsonl:2" in err


@pytest.mark.parametrize(
    "call", [["--label", "A"], ["nouns.gam", "--gold", "g"], ["--show", "some"], ["--gold", "g", "--min-f1", "101"]]
)
def test_wrong_calls(call):
    assert invoke("test", "doses.gam", *call).status == 2


def test_public_gold_is_counted_as_a_plain_loop_counts_it():
    path, module = data("negex", "sentences.jsonl"), gammalang.compile_source(NEGATION)
    evaluation, outcomes = Evaluation(module), []
    for record in gammalang.read(path):
        evaluation.add(record)
        outcomes.append((record.data["negated"], bool(module.apply(record).labelled("Negated"))))
    score = evaluation.scores["Negated"]
    counts = [outcomes.count(pair) for pair in ((True, True), (True, False), (False, True))]
    assert [score.right, score.missed, score.false] == counts and score.right > 0


DRUGS = """\
for row in "drugs.csv" {
  rule drug: (+Drug "{row.name}");
  rule plural: (+Drugs "{row.name}s");
}
rule list: (+Drug Drug "and" Drug);
keep longest Drug;
rule take: "take" (+Order Drug);
rule idle: (+X "zzz");
"""


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_match_is_counted_once_however_many_passes_see_it(backend):
    write("drugs.csv", "name\na\nb\nc\nd\n")
    gammalang.compile(write("m.gam", DRUGS), backend).save("m.gamc")
    write("notes.txt", "take a and b\nb\n")
    assert invoke("test", "m.gamc", "--coverage", "notes.txt", "--split", "line", "--show", "1")[:2] == (
        0,
        "matches  rule  place\n"
        "      3  drug  m.gam:2  2 of 4 rows of drugs.csv; most: b (2), a (1)\n"
        "      1  list  m.gam:5\n"
        "      1  take  m.gam:7\n"
        "\n"
        "never fired:\n"
        "  plural  m.gam:3  0 of 4 rows of drugs.csv\n"
        "  idle    m.gam:8\n"
        "\n"
        "rows for which drug never fired:\n"
        "  drugs.csv:4  c\n"
        "  and 1 more\n"
        "\n"
        "3 of 5 rules fired in 2 records\n",
    )


def test_a_table_of_many_pages_is_one_line():
    rows = [{"name": f"w{number}"} for number in range(10_000)]
    firings = Firings(gammalang.compile_source(DRUGS, tables={"drugs.csv": rows}))
    firings.count([gammalang.Document("w1 w5000 w9999 w9999 w7 s w8s")])
    drug, plural, *_ = firings.tallies(0)
    assert (drug.rows, drug.rows_fired, drug.matches, drug.busiest[0][2]) == (10_000, 5, 6, ["w9999"])
    assert (plural.rows, plural.matches) == (10_000, 1)


def test_coverage_falls_back_on_the_gold_and_then_on_the_tests():
    write("m.gam", 'rule a: (+A "a"); rule b: (+B A); test "[A a]"; test "b";')
    assert invoke("test", "m.gam", "--coverage").out.endswith("2 of 2 rules fired in 2 records\n")
    gold({"text": "b", "spans": spans((0, "A", 1))})
    assert invoke("test", "m.gam", "--gold", "gold.jsonl", "--coverage").out.endswith(
        "0 of 2 rules fired in 1 record\n"
    )
