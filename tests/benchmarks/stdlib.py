"""Scores of the standard library on public data, and the speed of its modules for quantities.

A third of the Recognizers-Text cases is held out, by a hash of the text. `--development` scores the rest, and lists
its mistakes. `--speed` times the modules on ordinary text, and on pages that hold nothing but what they look for.
"""

import argparse
import hashlib
import time

import gammalang
from gammalang.testing.gold import Evaluation
from tests.benchmarks import stdlib_language
from tests.support import DATA

RECOGNIZERS = DATA / "recognizers-text-en"
MODULES = {
    "Number": "std.numbers",
    "Ordinal": "std.numbers",
    "Percent": "std.numbers",
    "Money": "std.money",
    "Measure": "std.measures",
    "Temporal": "std.dates",
}
DENSE = [
    "1 ",
    "111,",
    "1.",
    "1/",
    "one hundred and ",
    "million ",
    "$1 ",
    "$",
    '1" ',
    "2 days after ",
    "May 5 ",
    "1:00-",
]


def is_held_out(text):
    return hashlib.sha256(text.encode()).digest()[0] % 3 == 0


def evaluate(module, label, held_out=True):
    """Mistakes are kept only for the development part."""
    evaluation = Evaluation(module, labels=[label], most_shown=0 if held_out else None)
    for record in gammalang.read(RECOGNIZERS / f"{label}.jsonl"):
        if is_held_out(record.text) == held_out:
            evaluation.add(record)
    return evaluation


def rows(held_out=True):
    for label, name in MODULES.items():
        score = evaluate(gammalang.load(name), label, held_out).total
        yield name, label, "Recognizers-Text", score.right + score.missed, score.precision, score.recall, score.f1


def print_scores(held_out):
    print("| module | label | data | gold spans | precision | recall | F1 |\n|---|---|---|---|---|---|---|")
    for name, label, data, count, *shares in [*rows(held_out), *stdlib_language.rows(held_out)]:
        figures = " | ".join("" if share is None else f"{share:.1f}" for share in shares)
        print(f"| `{name}` | {label} | {data} | {count:,} | {figures} |")


def seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


def print_speeds():
    sentences = [sentence.text for sentence in stdlib_language.treebank(stdlib_language.ENGLISH)]
    words = sum(len(text.split()) for text in sentences)
    print("| module | compiling | ordinary text | worst growth in time, for 8 times the page |\n|---|---|---|---|")
    for name in dict.fromkeys(MODULES.values()):
        compiling, module = seconds(gammalang.compile, name), gammalang.compile(name)
        running = min(seconds(list, module.pipe(sentences)) for _ in range(3))
        growth, piece = max(
            (seconds(module.apply, piece * 4000) / seconds(module.apply, piece * 500), piece) for piece in DENSE
        )
        print(f"| `{name}` | {compiling:.2f} s | {words / running:,.0f} words/s | {growth:.1f}× on `{piece}` |")


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.stdlib", description=__doc__)
    parser.add_argument("--development", action="store_true")
    parser.add_argument("--speed", action="store_true")
    arguments = parser.parse_args()
    if arguments.speed:
        print_speeds()
        return
    if arguments.development:
        for label, name in MODULES.items():
            print(*evaluate(gammalang.load(name), label, held_out=False).report(label), "", sep="\n")
    print_scores(held_out=not arguments.development)


if __name__ == "__main__":
    main()
