import json
import os
import pty
import signal
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import pytest

import gammalang
from gammalang.corpus.jobs import Job
from gammalang.formats import pieces
from gammalang.runtime.threads import in_threads
from tests.commands import SENTENCE, invoke, on_terminal, start, wait_until, write

CYCLE = "rule there: (+b a:-); rule back: (+a b:-);"


def texts(result):
    return [record["text"] for record in result.records]


def numbered(kind, count):
    if kind == "conllu":
        return "".join(SENTENCE.replace("s1", f"s{n}") for n in range(count))
    return "".join(json.dumps({"text": f"the {n} mg " * (n % 40)}) + "\n" for n in range(count))


def test_a_folder_is_read_in_order_and_what_is_left_out_is_named():
    for name in ("in/b.txt", "in/a/z.TXT", "in/.hidden.txt", "in/picture.png"):
        write(name, name)
    write("in/c.jsonl", '{"text": "c"}')
    os.symlink("..", "in/a/loop")
    result = invoke("run", "idle.gam", "in", "-", stdin="piped")
    assert texts(result) == ["in/a/z.TXT", "in/b.txt", "c", "piped"]
    assert result.err == "in: warning: not read, as the name does not show a known format: picture.png\n"
    assert texts(invoke("run", "idle.gam", "in", "--from", "jsonl")) == ["c"]


def test_a_folder_with_nothing_to_read_is_an_error_until_the_format_is_named():
    write("in/one", "1")
    assert "--from" in invoke("run", "idle.gam", "in").err
    assert texts(invoke("run", "idle.gam", "in", "--from", "text")) == ["1"]


def test_a_missing_input_is_reported_before_any_work():
    result = invoke("run", "idle.gam", write("a.txt", "a"), "absent.txt", "--skip-bad")
    assert result == (1, "", "absent.txt: error: cannot read this file: no such file or directory\n")


def test_the_last_runs_output_is_not_read_as_input():
    write("in/a.txt", "a")
    for _ in range(2):
        assert invoke("run", "idle.gam", "in", "-o", "in/out.jsonl") == (0, "", "")
    assert Path("in/out.jsonl").read_text().count("\n") == 1


def test_the_modules_own_table_is_never_the_output():
    write("names.csv", "name\nAda\n")
    write("names.gam", 'for row in "names.csv" { rule r: (+Name "{row.name}"); }')
    for _ in ("compiled", "cached"):
        assert "the module is made from this file" in invoke("run", "names.gam", "-o", "names.csv", stdin="Ada").err
    assert Path("names.csv").read_text() == "name\nAda\n"


def test_an_input_is_replaced_only_by_a_result_that_holds_all_of_it():
    write("a.jsonl", '{"text": "5 mg"}\n')
    os.symlink("a.jsonl", "link")
    for options in (["-o", "link", "--to", "csv"], ["-o", "a.jsonl", "--skip-bad"], ["a.jsonl", "-o", "a.jsonl"]):
        assert "both an input and the output" in invoke("run", "doses.gam", "a.jsonl", *options).err
    with open("a.jsonl", "ab") as appended, start("run", "doses.gam", "a.jsonl", stdout=appended) as process:
        assert process.wait() == 1
    assert Path("a.jsonl").read_text() == '{"text": "5 mg"}\n'
    assert invoke("run", "doses.gam", "a.jsonl", "-o", "a.jsonl").status == 0
    assert "Dose" in Path("a.jsonl").read_text()


def test_a_bad_record_leaves_the_old_output():
    write("out/o", "old")
    assert invoke("run", "idle.gam", write("a.jsonl", '{"text": "a"}\nbad'), "-o", "out/o").status == 1
    assert (os.listdir("out"), Path("out/o").read_text()) == (["o"], "old")


def test_devices_are_written_to():
    assert invoke("run", "idle.gam", "-o", os.devnull, stdin="a") == (0, "", "")
    assert Path(os.devnull).is_char_device()


@pytest.mark.parametrize("workers", [1, 2])
def test_a_cycle_names_its_record(workers):
    write("cycle.gam", "phase first once { rule r: (+a lemma=loop); }" + CYCLE)
    write("a.conllu", SENTENCE * 2000 + SENTENCE.replace("\tthe\t", "\tloop\t") + SENTENCE)
    result = invoke("run", "cycle.gam", "a.conllu", "--workers", workers)
    assert (result.status, result.out.count("\n")) == (1, 2000)
    assert "a.conllu:14001: error: " in result.err
    assert "cycle" in result.err.partition("error: ")[2]
    assert len(invoke("run", "cycle.gam", "a.conllu", "--workers", workers, "--skip-bad").records) == 2001


@pytest.mark.parametrize(("kind", "to"), [("conllu", "jsonl"), ("conllu", "conllu"), ("jsonl", "csv"), ("txt", "iob")])
def test_workers_give_what_one_gives(monkeypatch, kind, to):
    monkeypatch.setattr(pieces, "PIECE_SIZE", 1 << 14)
    write("both.gam", 'rule r: (+NP DET ADJ NOUN) or (+Dose Digits "mg");')
    half = numbered(kind, 1000)
    options = "run", "both.gam", write(f"a.{kind}", f"{half}bad\n\n{half}"), "--to", to, "--split", "line", "--skip-bad"
    alone = invoke(*options)
    assert alone.status == 0
    assert alone.out.count("\n") >= 2000
    assert (invoke(*options, "--workers", 3) == alone) is True


def test_outcomes_keep_their_order_when_a_later_batch_ends_first():
    second_done = threading.Event()

    def work(batch):
        if batch == 0:
            assert second_done.wait(30)
        second_done.set()
        return batch

    assert list(in_threads([work, work], range(50))) == list(range(50))


def test_a_worker_that_dies_is_an_error_and_not_a_hang(monkeypatch):
    monkeypatch.setattr(Job, "process", lambda *_: os._exit(9))
    result = invoke("run", "idle.gam", write("a.jsonl", numbered("jsonl", 2000)), "--workers", 2, "-o", "out")
    assert (result.status, os.path.exists("out")) == (1, False)
    assert "a worker process ended" in result.err


@pytest.mark.parametrize("workers", [1, 2])
def test_memory_does_not_grow_with_the_input(workers):
    def peak(count):
        write("a.conllu", SENTENCE * count)
        tracemalloc.start()
        assert invoke("run", "nouns.gam", "a.conllu", "-o", os.devnull, "--workers", workers).status == 0
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(150_000) < os.path.getsize("a.conllu") / 3


def test_a_line_is_answered_before_the_input_ends():
    with start("run", "doses.gam", "--split", "line") as process:
        process.stdin.write(b"5 mg\n")
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["text"] == "5 mg"


@pytest.mark.parametrize(("number", "workers"), [(signal.SIGINT, 1), (signal.SIGINT, 2), (signal.SIGTERM, 2)])
def test_an_interrupt_is_quiet_and_leaves_the_old_output(number, workers):
    write("out/o", "old")
    arguments = "run", "doses.gam", "--from", "jsonl", "-o", "out/o", "--workers", workers
    with start(*arguments, start_new_session=True) as process:
        process.stdin.write(numbered("jsonl", 3000).encode())
        process.stdin.flush()
        wait_until(lambda: len(os.listdir("out")) == 2)
        os.killpg(process.pid, number)
        assert process.wait() == 128 + number
        # This ends only when the workers, which hold the same pipe, have ended too.
        assert process.stderr.read() == b""
    assert (os.listdir("out"), Path("out/o").read_text()) == (["o"], "old")


def test_workers_end_with_a_parent_that_is_killed():
    with start("run", "doses.gam", "--from", "jsonl", "--workers", 2, "-o", "o") as process:
        process.stdin.write(numbered("jsonl", 3000).encode())
        process.stdin.flush()
        process.kill()
        assert process.stderr.read() == b""


def test_a_closed_pipe_is_quiet():
    with start("run", "doses.gam", write("a.jsonl", numbered("jsonl", 3000))) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_terminal_gets_a_table_or_word_that_nothing_was_found():
    write("a.txt", "5 mg")
    assert on_terminal("run", "doses.gam", "a.txt").splitlines()[:2] == ["a.txt", "  start  end  label   text"]
    assert on_terminal("run", "idle.gam", "a.txt") == "no spans in 1 record\n"


@pytest.mark.parametrize("format", ["jsonl", "conllu", "iob", "csv"])
def test_no_format_passes_control_characters_to_a_terminal(format):
    text = "5 \x1b\x9b\u202e\x07 é"
    write("all.gam", "rule r: (+Line $_ Token+ _$);")
    shown = on_terminal("run", "all.gam", write("a.txt", text), "--to", format)
    assert "é" in shown and "\\u202e" in shown and not set("\x1b\x9b\u202e\x07") & set(shown)
    if format == "jsonl":
        assert json.loads(shown)["text"] == text
    else:
        assert "\x1b" in invoke("run", "all.gam", "a.txt", "--to", format).out


def test_a_message_erases_nothing_if_there_is_no_bar():
    screen, device = pty.openpty()
    with start("check", "doses.gam", stderr=device):
        assert os.read(screen, 4096).startswith(b"no problems")
    os.close(device)
    os.close(screen)


def test_long_work_shows_a_bar_on_a_terminal():
    screen, device = pty.openpty()
    with start("run", "doses.gam", "--split", "line", stderr=device) as process:
        os.close(device)
        process.stdin.write(b"5 mg\n6 mg\n")
        process.stdin.flush()
        shown = b""
        while b"2 records" not in shown:
            shown += os.read(screen, 4096)
        assert process.communicate()[0].count(b"\n") == 2
    os.close(screen)


def test_running_a_compiled_module_imports_nothing_heavy():
    gammalang.compile("nouns.gam").save("nouns.gamc")
    write("a.conllu", SENTENCE)
    program = (
        "import sys; before = set(sys.modules); from gammalang.cli import main;"
        "assert main(['run', 'nouns.gamc', 'a.conllu', '--to', 'jsonl', '-o', 'out']) == 0;"
        "print(*set(sys.modules) - before)"
    )
    imported = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout.split()
    heavy = "pluggy importlib.metadata dataclasses inspect jinja2 textx pynini multiprocessing tqdm tempfile shutil"
    assert set(heavy.split()).isdisjoint(imported)


def test_read_checks_its_arguments_at_once():
    write("a.txt", "a")
    for options, cause in [
        ({"format": "conlu"}, "conllu"),
        ({"split": "word"}, "split"),
        ({"encoding": "x"}, "encoding"),
    ]:
        with pytest.raises(gammalang.GammaError, match=cause):
            gammalang.read("a.txt", **options)
