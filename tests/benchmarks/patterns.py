"""Rules of four lemmas and tags, over a million words of CoNLL-U, beside spaCy's Matcher and CG-3."""

import json
from collections import Counter

import gammalang
from tests.benchmarks import peers, workloads
from tests.benchmarks.measure import GAMMALANG, Row, agree, best_time, process, size, speed, times

SIZES = (100, 1000, 10_000, 100_000, 1_000_000)
PEER_SENTENCES = {100: 2000, 1000: 2000, 10_000: 400, 100_000: 60}
"""The peers slow with every rule, so they get fewer sentences."""


def run_command(module, corpus, *options, repeats=5):
    output = module.with_suffix(".jsonl")
    return process(GAMMALANG, "run", module, corpus, "--to", "jsonl", "-o", output, *options, repeats=repeats)


def written_matches(module):
    """The matches in one copy of the treebank, having checked that every copy has them."""
    count = len(workloads.sentences())
    with module.with_suffix(".jsonl").open(encoding="utf-8") as lines:
        found = Counter(
            (number % count, span["start"], span["label"], span["end"])
            for number, line in enumerate(lines)
            for span in json.loads(line)["spans"]
        )
    agree(set(found.values()), {workloads.copies()}, "the other copies")
    return set(found)


def build(folder, count):
    """The rules, their compiled module and the cost of building it, which are kept for the other benchmarks."""
    if count not in _BUILT:
        rules = list(workloads.patterns(count))
        write = workloads.write_rules if count <= 100_000 else workloads.write_pattern_table
        source = write(folder / f"patterns{count}.gam", rules)
        _BUILT[count] = rules, source.with_suffix(".gamc"), process(GAMMALANG, "build", source)
    return _BUILT[count]


_BUILT = {}


def rows(folder, figures, sizes=SIZES):
    sentences, corpus = workloads.sentences(), workloads.corpus(folder)
    for count in sizes:
        rules, module, _ = build(folder, count)
        ours = workloads.copies() * workloads.word_count() / run_command(module, corpus).seconds
        figures.setdefault("gammalang", {})[count] = ours
        found = written_matches(module)
        agree(found, peers.by_definition(rules, sentences), "the definition")
        work = f"Patterns, {count:,} rules"
        if count not in PEER_SENTENCES:
            theirs = figures["spaCy Matcher"][1000]
            peer = f"Matcher with 1,000 rules, {speed(theirs)}"
            yield Row(work, speed(ours), peer, times(ours / theirs), "60×", ours >= 60 * theirs)
            continue
        some, repeats = sentences[: PEER_SENTENCES[count]], 3 if count <= 1000 else 1
        for name, (theirs, matches) in {
            "spaCy Matcher": peers.spacy_matcher(rules, some, repeats),
            "VISL CG-3": peers.cg3(rules, some, folder, repeats),
        }.items():
            agree({match for match in found if match[0] < len(some)}, matches, name)
            figures.setdefault(name, {})[count] = theirs
            target = ("100×", ours >= 100 * theirs) if (count, name) == (1000, "spaCy Matcher") else ()
            yield Row(work, speed(ours), f"{name}, {speed(theirs)}", times(ours / theirs), *target)


def loading_rows(folder):
    module = build(folder, 1_000_000)[1]
    loading, reading = best_time(lambda: gammalang.load(module), 9), best_time(module.read_bytes, 9)
    work = f"Loading a million rules ({size(module.stat().st_size)})"
    peer = f"reading the file, {reading * 1000:.0f} ms"
    yield Row(work, f"{loading * 1000:.0f} ms", peer, times(reading / loading), "1×", loading <= reading)


def streaming_rows(folder):
    module = build(folder, 1000)[1]
    small, large = (run_command(module, workloads.corpus(folder, scale), repeats=3) for scale in (1, 10))
    growth = large.seconds / small.seconds
    yield Row(
        "Ten million words, streamed",
        f"{large.seconds:.2f} s, {size(large.memory)}",
        f"one million, {small.seconds:.2f} s, {size(small.memory)}",
        times(growth),
        "at most 15×, flat memory",
        growth <= 15 and large.memory <= 1.1 * small.memory,
    )
    for count, scale in ((1000, 10), (1_000_000, 10)):
        module, corpus = build(folder, count)[1], workloads.corpus(folder, scale)
        one, two = (run_command(module, corpus, "--workers", workers, repeats=3).seconds for workers in (1, 2))
        work = f"`run --workers 2`, {count:,} rules, ten million words"
        yield Row(work, f"{two:.2f} s", f"one worker, {one:.2f} s", times(one / two), "1.7×", one >= 1.7 * two)


def ten_million_rows(folder):
    source = workloads.write_pattern_table(folder / "patterns10m.gam", workloads.patterns(10_000_000))
    cost, module = process(GAMMALANG, "build", source), source.with_suffix(".gamc")
    yield Row(
        "Building ten million rules",
        f"{cost.seconds:.0f} s, {size(cost.memory)}; the file has {size(module.stat().st_size)}",
    )
    seconds = run_command(module, workloads.corpus(folder), repeats=3).seconds
    agree(
        written_matches(module),
        peers.by_definition(workloads.patterns(10_000_000), workloads.sentences()),
        "the definition",
    )
    yield Row("Patterns, 10,000,000 rules", speed(workloads.copies() * workloads.word_count() / seconds))
