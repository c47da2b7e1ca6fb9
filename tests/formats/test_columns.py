"""The formats with a line for each word: CoNLL-U and IOB."""

import json
import random
import re

import pytest

import gammalang
from gammalang.formats import pieces, writer_named
from tests.commands import SENTENCE, invoke, spans, write
from tests.support import data


def column(output, number):
    return [line.split("\t")[number] for line in output.splitlines() if "\t" in line]


@pytest.mark.parametrize("folder", ["conllu-valid", "ud-english-ewt", "ud-french-sequoia"])
def test_conllu_comes_out_with_all_that_came_in(folder):
    paths = sorted(data(folder).glob("*.conllu"))
    assert paths
    for path in paths:
        result = invoke("run", "nouns.gam", path, "--to", "conllu")
        assert result.status == 0, result.err
        assert ("Spans=B-NP" in result.out) or folder == "conllu-valid"
        bare = re.sub(r"\|Spans=.*", "", re.sub(r"\tSpans=.*", "\t_", result.out))
        assert bare.split("\n") == path.read_text(encoding="utf-8").split("\n")


@pytest.mark.parametrize("options", [[], ["--all"]])
def test_the_native_path_gives_the_writers_bytes(options):
    path = next(data("ud-french-sequoia").glob("*.conllu"))
    results = gammalang.compile("nouns.gam").pipe(gammalang.read(path), derived=bool(options))
    expected = "".join(map(writer_named("jsonl").record, results))
    assert invoke("run", "nouns.gam", path, *options).out.split("\n") == expected.split("\n")


def test_spans_go_in_misc_and_a_second_run_adds_layers():
    assert invoke("run", "nouns.gam", write("a.conllu", SENTENCE), "-o", "a.conllu").status == 0
    write("more.gam", "rule r: (+End NOUN PUNCT);")
    assert column(invoke("run", "more.gam", "a.conllu", "--to", "conllu", "--all").out, 9) == [
        "Spans=B-NP",
        "Spans=I-NP",
        "SpaceAfter=No|Spans=I-NP,B-End",
        "Spans=O,I-End",
    ]


@pytest.mark.parametrize("size", [30, 1 << 18])
def test_comments_that_stand_before_no_sentence_are_kept(monkeypatch, size):
    monkeypatch.setattr(pieces, "PIECE_SIZE", size)
    given = f"# one\n# two\n\n# three\n\n{SENTENCE}# four\n\n{SENTENCE}# last"
    assert invoke("run", "idle.gam", write("a.conllu", given), "--to", "conllu").out == f"{given}\n\n"
    assert len(invoke("run", "idle.gam", "a.conllu").records) == 2


def test_a_span_inside_a_word_has_its_offsets():
    write("mail.gam", 'rule r: (+M "mail");')
    write("a.conllu", "1\te-mail\t_\tNOUN\t_\t_\t0\troot\t_\t_\n")
    assert column(invoke("run", "mail.gam", "a.conllu", "--to", "conllu").out, 9) == ["Spans=B-M@2-6"]


def test_plain_text_becomes_conllu_that_reads_again():
    output = invoke(
        "run", "doses.gam", "--from", "jsonl", "--to", "conllu", stdin='{"text": " Take\\n20mg.", "id": 1}'
    ).out
    assert output.startswith("# id = 1\n# text = Take 20mg.\n1\tTake\t_\t_\t_\t_\t_\t_\t_\t_\n")
    assert column(output, 9) == ["_", "SpaceAfter=No|Spans=B-Dose,B-Amount", "SpaceAfter=No|Spans=I-Dose", "_"]
    assert [document.text for document in gammalang.read(write("b.conllu", output))] == ["Take 20mg."]


@pytest.mark.parametrize("size", [50, 1 << 18])
@pytest.mark.parametrize("to", ["jsonl", "iob"])
def test_a_bad_sentence_is_named_and_can_be_skipped(monkeypatch, to, size):
    monkeypatch.setattr(pieces, "PIECE_SIZE", size)
    good = invoke("run", "nouns.gam", write("one.conllu", SENTENCE), "--to", to).out
    write("a.conllu", SENTENCE * 3 + SENTENCE.replace("\tADJ\t", " ADJ ") + SENTENCE)
    stopped = invoke("run", "nouns.gam", "a.conllu", "--to", to)
    assert (stopped.status, stopped.out) == (1, good * 3)
    assert stopped.err.startswith("a.conllu:25:")
    skipping = invoke("run", "nouns.gam", "a.conllu", "--to", to, "--skip-bad")
    assert (skipping.status, skipping.out) == (0, good * 4)


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16-le", "cp1252"])
def test_conllu_as_people_save_it(encoding, ending):
    write("a.conllu", f"\n{SENTENCE}\n{SENTENCE}".rstrip().replace("\n", ending).encode(encoding))
    assert [spans(record) for record in invoke("run", "nouns.gam", "a.conllu").records] == [[(0, "NP", 12)]] * 2
    assert invoke("run", "idle.gam", "a.conllu", "--to", "conllu").out == SENTENCE * 2


def test_iob_has_a_word_and_its_tags():
    assert (
        invoke("run", "doses.gam", "--to", "iob", stdin="Take 20mg").out
        == "Take\tO\n20\tB-Dose|B-Amount\nmg\tI-Dose\n\n"
    )


def test_iob_escapes_labels_and_refuses_a_bare_space():
    span = {"start": 0, "end": 1, "label": "a b|%"}
    options = "run", "idle.gam", "--from", "jsonl", "--to", "iob"
    assert invoke(*options, stdin=json.dumps({"text": "xy", "spans": [span]})).out == "x\tB-a%20b%7C%25\ny\tO\n\n"
    assert invoke(*options, stdin=json.dumps({"spans": [span]})).err.startswith(
        "<stdin>:1: error: this record has no text"
    )


def test_every_span_can_be_read_back_from_iob_however_they_overlap():
    chance = random.Random(4)
    module = gammalang.compile("idle.gam")
    for _ in range(300):
        edges = [sorted(chance.sample(range(13), 2)) for _ in range(chance.randrange(8))]
        given = {(start, chance.choice("AB"), end) for start, end in edges}
        found, at, last = [], 0, {}
        for line in writer_named("iob").record(module.apply("abc12,defghi", sorted(given))).split("\n")[:-2]:
            word, tags = line.split("\t")
            for layer, tag in enumerate(tags.split("|")):
                if tag.startswith("B-"):
                    last[layer] = [at, tag[2:], at]
                    found.append(last[layer])
                if tag != "O":
                    last[layer][2] += len(word)
            at += len(word)
        assert sorted(map(tuple, found)) == sorted(given)
