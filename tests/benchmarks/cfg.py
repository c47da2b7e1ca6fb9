"""Context-free parsing: against NLTK on CommandTalk, and against itself as a lexicalised grammar grows.

    python -m tests.benchmarks.cfg [nltk | build | scale] [--folder DIR]

With no part named, all three run. `build` writes and compiles the generated grammars that `scale` parses with.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from functools import cache
from itertools import chain, product
from pathlib import Path
from random import Random

import gammalang
from tests.support import DATA

SIZES = (10_000, 8_300_000)
NOUNS = 400
ARGUMENTS = ("Nhum", "Nconc", "Nabs")
PREPOSITIONS = ("to", "of", "in", "on", "with", "for", "from", "by")
RULES_FOR_EACH_PREDICATE = 40


def commandtalk_sentences(folder):
    lines = (folder / "commandtalk_sentences.txt").read_text(encoding="latin-1").splitlines()
    pairs = [line.split(":", 1) for line in lines if line.strip() and not line.startswith("#")]
    return [(sentence.split(), int(count)) for count, sentence in pairs]


def timed(function, sentences):
    before = time.perf_counter()
    results = [function(words) for words in sentences]
    return time.perf_counter() - before, results


def against_nltk(sample):
    import nltk

    folder = DATA / "cfg-commandtalk"
    sentences, counts = zip(*commandtalk_sentences(folder)[::sample], strict=True)
    ours = gammalang.compile_source(f'cfg g from "{folder / "commandtalk.cfg"}" encoding "latin-1";')["g"]
    parser = nltk.LeftCornerChartParser(nltk.CFG.fromstring((folder / "commandtalk.cfg").read_text("latin-1")))
    charting = []

    def count_by_nltk(words):
        before = time.perf_counter()
        try:
            chart = parser.chart_parse(words)
        except ValueError:  # An unknown word.
            return 0
        charting.append(time.perf_counter() - before)
        return sum(1 for _ in chart.parses(parser.grammar().start()))

    their_time, their_counts = timed(count_by_nltk, sentences)
    our_time, our_counts = min(timed(lambda words: ours.parse(words).count(), sentences) for _ in range(5))
    listing, listed = min(timed(lambda words: len(list(ours.parse(words))), sentences) for _ in range(5))
    assert our_counts == listed == their_counts == list(counts)
    print(f"CommandTalk, {len(ours):,} rules, {len(sentences)} sentences")
    print(f"  NLTK {nltk.__version__}, left-corner: {their_time:.2f} s, of which charts {sum(charting):.2f} s")
    print(f"  parse and count: {our_time * 1000:.1f} ms, {their_time / our_time:.0f}× NLTK", end="")
    print(f" ({sum(charting) / our_time:.0f}× its charts alone)")
    print(f"  parse and list the trees: {listing * 1000:.1f} ms, {their_time / listing:.0f}× NLTK")


def phrase_rules():
    for kind in ARGUMENTS:
        yield kind, ["the", f"{kind}1"]
        yield kind, [kind, "of", "Nhum"]
        yield from ((f"{kind}1", [f"{kind[1:]}{noun}"]) for noun in range(NOUNS // 3))
    yield "Clause", ["that", "S"]
    yield "S", ["S", "and", "S"]


def spell(right):
    return " ".join(symbol if symbol[0].isupper() else repr(symbol) for symbol in right)


@cache
def frames():
    """Every sentence structure, with {} for its predicative word. Shorter ones are listed more often."""
    predicates = [["{}"], ["{}"], ["is", "{}"], ["makes", "a", "{}"]]
    objects = [[], [], [], *([kind] for kind in ARGUMENTS)]
    phrases = [[]] * 24 + [[preposition, kind] for preposition in PREPOSITIONS for kind in ARGUMENTS]
    parts = product([[kind] for kind in ARGUMENTS], predicates, objects, phrases, phrases, [[], [], ["Clause"]])
    return [spell(chain(*frame)) for frame in parts]


def structures(predicate):
    """The right sides that one predicative word admits. As in a Lexicon-Grammar, each word has its own choice."""
    random, found = Random(predicate), {}
    while missing := RULES_FOR_EACH_PREDICATE - len(found):
        found |= dict.fromkeys(random.choices(frames(), k=missing))
    return [frame.replace("{}", f"pred{predicate}") for frame in found]


def predicate_count(size):
    return -(-(size - len(list(phrase_rules()))) // RULES_FOR_EACH_PREDICATE)


def write_grammar(path, size):
    with path.open("w") as file:
        file.write("%start S\n")
        file.writelines(f"{left} -> {spell(right)}\n" for left, right in phrase_rules())
        for predicate in range(predicate_count(size)):
            file.write("".join([f"S -> {right}\n" for right in structures(predicate)]))


def sentences_of(size, count=1000, length=30):
    random, predicates = Random(0), predicate_count(size)
    phrases = {}
    for left, right in phrase_rules():
        phrases.setdefault(left, []).append(right)

    def expand(symbol):
        if symbol == "S" and random.random() < 0.7:
            return random.choice(structures(random.randrange(predicates))).replace("'", "").split()
        return phrases[symbol][0] if symbol in ARGUMENTS and random.random() < 0.6 else random.choice(phrases[symbol])

    sentences = []
    while len(sentences) < count:
        words, pending = [], ["S"]
        while pending and len(words) + len(pending) <= length:
            if (symbol := pending.pop())[0].isupper():
                pending += reversed(expand(symbol))
            else:
                words.append(symbol)
        if not pending and len(words) == length:
            sentences.append(words)
    return sentences


BUILD = """
import resource, sys, time, gammalang
module = gammalang.compile(sys.argv[1] + ".gam")
module.save(sys.argv[1] + ".gamc")
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
print(f"{len(module['g']):,} rules: built in {time.process_time():.1f} s of CPU and {peak:.2f} GiB", end="")
"""


def build(folder):
    for size in SIZES:
        if not (folder / f"{size}.txt").exists():
            write_grammar(folder / f"{size}.cfg", size)
            (folder / f"{size}.gam").write_text(f'cfg g from "{size}.cfg";')
            (folder / f"{size}.txt").write_text("\n".join(map(" ".join, sentences_of(size))))
        subprocess.run([sys.executable, "-c", BUILD, folder / str(size)], check=True)
        source, saved = ((folder / f"{size}.{suffix}").stat().st_size / 1e6 for suffix in ("cfg", "gamc"))
        print(f", from {source:.1f} MB to {saved:.1f} MB", flush=True)


def scale(folder):
    """The large grammar parses the small one's sentences, to the same counts, and then sentences from all its rules."""
    small, large = (gammalang.load(folder / f"{size}.gamc")["g"] for size in SIZES)
    few, many = ([line.split() for line in (folder / f"{size}.txt").read_text().splitlines()] for size in SIZES)
    runs = {"small": (small, few), "large, same sentences": (large, few), "large, its own sentences": (large, many)}
    times, counts = {name: [] for name in runs}, {}
    for _ in range(5):
        for name, (grammar, sentences) in runs.items():
            seconds, counts[name] = timed(lambda words, grammar=grammar: grammar.parse(words).count(), sentences)
            times[name].append(seconds / len(sentences))
    assert counts["small"] == counts["large, same sentences"]
    assert all(all(found) for found in counts.values())
    for name, seconds in times.items():
        best, first = min(seconds) / min(times["small"]), seconds[0] / times["small"][0]
        print(
            f"{name}: {min(seconds) * 1e6:.0f} µs for 30 words, {best:.2f}× the small one ({first:.2f}× on first use)"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", nargs="?", choices=["nltk", "build", "scale"])
    parser.add_argument("--folder", type=Path, help="where the generated grammars are kept")
    parser.add_argument("--sample", type=int, default=1, help="take every nth CommandTalk sentence")
    arguments = parser.parse_args()
    if arguments.part == "scale" and not arguments.folder:
        parser.error("scale needs the --folder that build filled")
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if arguments.part in (None, "nltk"):
            against_nltk(arguments.sample)
        if arguments.part in (None, "build"):
            build(folder)
        if arguments.part in (None, "scale"):
            scale(folder)


if __name__ == "__main__":
    main()
