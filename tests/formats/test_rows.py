import csv
import io
import json

import pandas
import pytest

import gammalang
from tests.commands import invoke, write


def csv_rows(text, **keys):
    record = {"text": text, "spans": [{"start": 0, "end": len(text), "label": "L"}], **keys}
    output = invoke("run", "idle.gam", write("a.jsonl", json.dumps(record)), "--to", "csv").out
    assert output.startswith("\ufeff")
    return list(csv.reader(io.StringIO(output[1:], newline="")))


def test_csv_has_a_header_and_keeps_awkward_text():
    assert csv_rows('a,"b"\nc', id=7) == [
        ["file", "line", "id", "start", "end", "label", "text"],
        ["a.jsonl", "1", "7", "0", "7", "L", 'a,"b"\nc'],
    ]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx", "  =1", "＝1"])
def test_no_cell_can_be_a_formula(text):
    row = csv_rows(text, id=text)[1]
    assert row[2] == row[6] == f"'{text}"


def test_nor_where_cells_are_parted_at_semicolons():
    assert csv_rows("a;=1+1; - b")[1][6] == "a;'=1+1; - b"


def test_rows_make_a_data_frame():
    module = gammalang.compile("doses.gam")
    given = {"text": "x 5 mg", "label": "yes", "spans": [{"start": 0, "end": 1, "label": "X", "score": 0.5}]}
    write("a.jsonl", '{"text": "none"}\n' + json.dumps(given))
    frame = pandas.DataFrame(gammalang.rows(module.pipe(gammalang.read("a.jsonl"))))
    assert list(frame.columns) == ["document", "start", "end", "label", "text", "record.label", "span.score"]
    assert frame.iloc[0].tolist() == [1, 0, 1, "X", "x", "yes", 0.5]
    assert frame["text"].tolist() == ["x", "5", "5 mg"]
    assert [row["label"] for row in gammalang.rows(module.apply("5 mg"))] == ["Amount", "Dose"]


def test_the_table_is_aligned_and_cannot_act_on_a_terminal():
    given = {"text": "\x1b[2J\n 20 mg", "spans": [{"start": 0, "end": 5, "label": "薬"}]}
    assert invoke("run", "doses.gam", write("a.jsonl", json.dumps(given)), "--to", "table").out == (
        "a.jsonl:1\n"
        "  start  end  label   text\n"
        "      0    5  薬      \\x1b[2J\\n\n"
        "      6    8  Amount  20\n"
        "      6   11  Dose    20 mg\n"
    )
