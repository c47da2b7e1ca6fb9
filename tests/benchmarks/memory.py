"""Memory over ten million documents, through `Module.pipe` and through `gammalang run`. Needs Linux.

No two documents are alike: each has a label, a word outside ASCII and a span key of its own.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gammalang

SOURCE = r"""
rule dose: (+Dose (+Amount Digits) "mg"i or "µg");
rule code: (+Code /é\pL+/) @meets Dose;
rule given: Drug:- @meets Dose;
keep longest Dose;
"""
_LETTERS = str.maketrans("0123456789", "αβγδεζηθικ")
_SEGMENTS = 4  # of each result: Code, Amount, Dose, and the document's own label


def fields(number):
    word = f"é{number}".translate(_LETTERS)
    return f"{word} {number % 1000} MG 東京", len(word), f"L{number}"


def documents(count):
    for number in range(count):
        text, end, label = fields(number)
        yield gammalang.Document(text, [(0, "Drug", end), (0, label, end, {"id": number})])


def resident(process="self"):
    return int(Path(f"/proc/{process}/statm").read_text().split()[1]) * resource.getpagesize()


def through_pipe(module, count, workers):
    places = marks(count)
    for done, space in enumerate(module.pipe(documents(count), workers), 1):
        if len(space) != _SEGMENTS:
            raise SystemExit(f"document {done} gave {space!r}")
        if done in places:
            yield resident()


def through_run(path, count, workers):
    """The records come from another process, so that no file need hold them."""
    feeder = subprocess.Popen([sys.executable, "-m", __spec__.name, "--feed", str(count)], stdout=subprocess.PIPE)
    command = [sys.executable, "-m", "gammalang", "run", path, "--from", "jsonl", "--workers", str(workers)]
    with feeder, subprocess.Popen(command, stdin=feeder.stdout, stdout=subprocess.PIPE) as run:
        # The last reading comes a little early, while the process is still there to be measured.
        places = {min(mark, count - count // 100) for mark in marks(count)}
        for done, line in enumerate(run.stdout, 1):
            if line.count(b'"label"') != _SEGMENTS:
                raise SystemExit(f"record {done} gave {line!r}")
            if done in places:
                yield resident(run.pid)
    if run.returncode or done != count:
        raise SystemExit(f"gammalang run wrote {done:,} records, and its status was {run.returncode}")


def feed(count):
    for number in range(count):
        text, end, label = fields(number)
        spans = f'{{"start":0,"end":{end},"label":"Drug"}},{{"start":0,"end":{end},"label":"{label}","id":{number}}}'
        sys.stdout.buffer.write(f'{{"text":"{text}","spans":[{spans}]}}\n'.encode())


def marks(count):
    return count // 100, count // 10, count // 2, count


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.memory", description=__doc__)
    parser.add_argument("ways", nargs="*", default=["pipe", "threads", "run"], help="pipe, threads or run")
    parser.add_argument("--documents", type=int, default=10_000_000)
    parser.add_argument("--feed", type=int, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.feed:
        return feed(arguments.feed)
    count = arguments.documents
    print(f"| resident memory after | {' | '.join(f'{mark:,}' for mark in marks(count))} | seconds |\n{'|---' * 6}|")
    with tempfile.TemporaryDirectory() as folder:
        module, path = gammalang.compile_source(SOURCE), f"{folder}/doses.gamc"
        module.save(path)
        ways = {
            "pipe": ("`pipe`", through_pipe(module, count, 1)),
            "threads": ("`pipe`, 2 workers", through_pipe(module, count, 2)),
            "run": ("`gammalang run`", through_run(path, count, 1)),
        }
        for title, readings in map(ways.get, arguments.ways):
            start = time.perf_counter()
            cells = " | ".join(f"{size / 2**20:.1f} MiB" for size in readings)
            print(f"| {title} | {cells} | {time.perf_counter() - start:.0f} |", flush=True)


if __name__ == "__main__":
    main()
