from pathlib import Path

import pytest

from tests.commands import SENTENCE, folder_with_modules, invoke, write  # noqa: F401


def test_text_comes_from_an_option_a_file_or_standard_input():
    direct = invoke("explain", "doses.gam", "--text", "5 mg")
    assert direct.status == 0 and '  rule dose (doses.gam:1) at 0:4 "5 mg"\n' in direct.out
    assert invoke("explain", "doses.gam", write("a.txt", "5 mg")).out == "a.txt\n" + direct.out
    assert invoke("explain", "doses.gam", stdin="5 mg").out == "<stdin>\n" + direct.out


def test_records_are_named_and_one_can_be_picked():
    write("a.conllu", SENTENCE + SENTENCE.replace("s1", "s2"))
    both = invoke("explain", "nouns.gam", "a.conllu").out
    assert both.startswith("a.conllu:1 s1\n") and "\n\na.conllu:8 s2\n" in both
    assert both.endswith("\n" + invoke("explain", "nouns.gam", "a.conllu", "--record", 2).out)
    assert (
        invoke("explain", "nouns.gam", "a.conllu", "--record", 3).err
        == "error: there is no record 3: the input has 2\n"
    )


@pytest.mark.parametrize(
    ("question", "headings"),
    [
        (["--why-not", "dose"], ["a.txt:2", "a.txt:3"]),
        (["--why-not", "Amount", "--at", "kg"], ["a.txt:2"]),
        (["--why", "Dose"], ["a.txt:3"]),
        (["--why", "Dose", "--at", "0:1"], ["a.txt:3"]),
        (["--why", "Other"], ["a.txt:1"]),
    ],
)
def test_a_question_shows_the_records_that_bear_on_it(question, headings):
    out = invoke("explain", "doses.gam", write("a.txt", "none\n5 kg\n6 mg\n"), "--split", "line", *question).out
    assert [line for line in out.splitlines() if line.startswith("a.txt")] == headings


def test_a_row_is_named_by_its_line_in_the_file():
    write("t.csv", "name\nsalt\n\nfolic acid\n")
    write("t.gam", 'for row in "t.csv" { rule drug: (+Drug "{row.name}"); }')
    out = invoke("explain", "t.gam", "--text", "folic salt", "--why-not", "drug", "--row", 4).out
    assert "rule drug (t.gam:1, for t.csv:4)" in out and 'needed   "acid" of "folic acid" at 6' in out


def test_json_lines():
    write("k.gam", 'rule d: (+Dose (+Amount Digits) "mg");\nkeep longest Dose, Amount;')
    amount, dose = ({"start": 0, "end": len(text), "label": label, "text": text} for label, text in RECORD.items())
    match, keep = invoke("explain", "k.gam", "--text", "5 mg", "--to", "jsonl").records
    assert (match["rule"], match["line"], match["added"], match["record"]) == ("d", 1, [dose, amount], RECORD)
    assert (keep["rule"], keep["step"], keep["deleted"]) == (None, "keep longest Dose, Amount", [amount])


RECORD = {"Amount": "5", "Dose": "5 mg"}


def test_a_cycle_is_explained_and_then_reported():
    write("c.gam", "rule on: (+b a:-); rule off: (+a b:-);")
    write("a.jsonl", '{"spans": [{"start": 0, "end": 1, "label": "a"}]}\n')
    status, out, err = invoke("explain", "c.gam", "a.jsonl")
    assert status == 1 and "rule off (c.gam:1) at 0:1" in out and "a.jsonl:1: error:" in err and "cycle" in err
    assert invoke("explain", "c.gam", "a.jsonl", "-o", "c.html").status == 1
    assert '<pre class="error">' in Path("c.html").read_text(encoding="utf-8")


def test_nothing_reaches_the_terminal_but_text():
    write("t.csv", "name\nab\x1b[2J c\n")
    write("t.gam", "for row in \"t.csv\" { rule r: (+'L{row.name}' \"{row.name}\"); rule s: (+X 'L{row.name}' Y); }")
    for question in ([], ["--why-not", "r"], ["--why-not", "s"], ["--why-not", "\x1b"]):
        _, out, err = invoke("explain", "t.gam", write("\x07.txt", "ab\x1b[2J c \u202e ab\x1b\x07"), *question)
        assert "\\x1b" in out + err and (out + err).replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["a.txt", "--text", "x"], 2, "either INPUT or --text"),
        (["a.txt", "--why", "A", "--why-not", "dose"], 2, "either --why or --why-not"),
        (["a.txt", "--row", "2"], 2, "go with --why-not"),
        (["a.txt", "--at", "2"], 2, "--at goes with"),
        (["a.txt", "--why", "A", "--at", "5:2"], 2, "START less than END"),
        (["a.txt", "--why-not", "dose", "--to", "jsonl"], 2, "text or html"),
        (["a.txt", "--from", "xml"], 2, "xml"),
        (["a.txt", "-o", "doses.gam"], 2, "must not name a module"),
        (["a.txt", "-o", "a.txt"], 1, "both an input and the output"),
        (["a.txt", "--why-not", "does", "-o", "out.html"], 1, "did you mean 'dose'?"),
        (["a.txt", "--why-not", "dose", "--at", "kg"], 1, "the input has no text 'kg'"),
        (["absent.txt"], 1, "absent.txt"),
        (["bad.jsonl"], 1, "bad.jsonl:1"),
    ],
)
def test_refusals(arguments, status, message):
    write("a.txt", "5 mg")
    write("bad.jsonl", '{"text": "a", "spans": [{"start": 0, "end": 9, "label": "a"}]}')
    result = invoke("explain", "doses.gam", *arguments)
    assert (result.status, result.out) == (status, "") and message in result.err
    assert Path("a.txt").read_text() == "5 mg" and not Path("out.html").exists()


def test_a_text_in_place_of_a_file_gets_a_hint():
    result = invoke("explain", "doses.gam", "Take 5 mg")
    assert result.status == 1 and "--text" in result.err


def test_idle_steps_in_a_row_share_a_line():
    idle = "".join(f'phase p{n} {{ rule r: (+X "xyzzy"); }}\n' for n in range(4))
    out = invoke("explain", write("m.gam", idle + 'import "doses.gam";\nkeep longest Dose;'), "--text", "5 mg").out
    assert out.startswith("4 steps (m.gam:1 to m.gam:4)\n  nothing changed\nunnamed phase")
    assert "keep longest Dose (m.gam:6)\n  nothing changed\n" in out
