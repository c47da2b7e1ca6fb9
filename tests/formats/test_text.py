import random

import pytest

import gammalang
from gammalang.formats import pieces
from tests.commands import invoke, spans, write

NOTES = "Take 20 mg\nof café.\n\n \t\n  Then 5 mg"


def test_a_file_is_one_record_by_default():
    (record,) = invoke("run", "doses.gam", write("notes.txt", NOTES)).records
    assert (record["text"], record["file"]) == (NOTES, "notes.txt")
    assert spans(record) == [(5, "Amount", 7), (5, "Dose", 10), (31, "Amount", 32), (31, "Dose", 35)]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_offsets_point_into_the_users_own_text(encoding, ending):
    text = NOTES.replace("\n", ending)
    write("notes.txt", text.encode(encoding))
    for split, lines in (("line", [1, 2, 5]), ("paragraph", [1, 5])):
        result = invoke("run", "doses.gam", "notes.txt", "--split", split)
        assert [record["line"] for record in result.records] == lines
        found = [text[r["offset"] + s : r["offset"] + e] for r in result.records for s, _, e in spans(r)]
        assert found == ["20", "20 mg", "5", "5 mg"]
        assert ("Windows-1252" in result.err) == (encoding == "cp1252")


@pytest.mark.parametrize("split", ["line", "paragraph"])
def test_records_do_not_depend_on_where_blocks_end(monkeypatch, split):
    chance = random.Random(2)
    write("a.txt", "".join(chance.choices(["word", " ", "é", "\n", "\n", "\r\n", "\r", "\t", "\f"], k=3000)))
    whole = list(gammalang.read("a.txt", split=split))
    assert len(whole) > 100
    for size in (1, 5, 64):
        monkeypatch.setattr(pieces, "PIECE_SIZE", size)
        assert list(gammalang.read("a.txt", split=split)) == whole


def test_a_bad_byte_spoils_only_its_own_line():
    write("a.txt", "é 1 mg\n".encode() + b"caf\xe9\n2 mg\n")
    stopped = invoke("run", "doses.gam", "a.txt", "--split", "line")
    assert stopped.status == 1
    assert stopped.err.startswith("a.txt:2: error: byte 0xE9")
    assert "--encoding" in stopped.err
    skipping = invoke("run", "doses.gam", "a.txt", "--split", "line", "--skip-bad")
    assert [record["line"] for record in skipping.records] == [1, 3]


def test_standard_input_takes_an_encoding():
    result = invoke("run", "doses.gam", "--encoding", "koi8-r", stdin="да".encode("koi8-r"))
    assert result.records == [{"text": "да", "spans": []}]
