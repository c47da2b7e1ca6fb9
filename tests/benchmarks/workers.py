"""`gammalang run` with two workers against one, as whole processes, on each kind of path through the pipeline."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gammalang
from gammalang.files.fingerprint import fingerprint
from tests.support import DATA

RULES = """
expect DET, ADJ, NOUN;
rule group: (+NP DET ADJ* NOUN+);
rule name: (+Name Title Title+);
rule after: (+Object ("the"i or "a"i) Alpha);
"""
# The native path needs far more input before start-up stops mattering.
PATHS = [("conllu", "jsonl", 240), ("conllu", "conllu", 24), ("jsonl", "jsonl", 120), ("txt", "csv", 100)]
REPEATS = 3


def timed(folder, source, to, workers):
    output = folder / f"out{workers}"
    command = ["run", folder / "m.gamc", source, "--split", "line", "--to", to, "--workers", str(workers), "-o", output]
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "gammalang", *command], check=True)
    return time.perf_counter() - started


def main():
    treebank = DATA / "ud-english-ewt" / "en_ewt-ud-dev.conllu"
    sentences = list(gammalang.read(treebank))
    words = sum(len(sentence.words) for sentence in sentences)
    samples = {
        "conllu": treebank.read_bytes(),
        "jsonl": "".join(json.dumps({"text": each.text, **each.data}) + "\n" for each in sentences).encode(),
        "txt": "".join(f"{each.text}\n" for each in sentences).encode(),
    }
    print("| from | to | words | one worker, words a second | two workers |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        gammalang.compile_source(RULES).save(folder / "m.gamc")
        for suffix, to, copies in PATHS:
            source = folder / f"in.{suffix}"
            source.write_bytes(samples[suffix] * copies)
            rounds = [[timed(folder, source, to, workers) for workers in (1, 2)] for _ in range(REPEATS)]
            assert fingerprint(folder / "out1") == fingerprint(folder / "out2"), "the outputs differ"
            one, two = map(min, zip(*rounds, strict=True))
            print(f"| {suffix} | {to} | {words * copies:,} | {words * copies / one:,.0f} | {one / two:.2f}× |")


if __name__ == "__main__":
    main()
