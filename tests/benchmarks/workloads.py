"""The corpus and the generated rules. All is seeded."""

import csv
import random
from functools import cache
from typing import NamedTuple

import gammalang
from tests.support import DATA

TREEBANK = DATA / "ud-english-ewt" / "en_ewt-ud-dev.conllu"
CORPUS_WORDS = 1_000_000
LABELS = 1000
REAL_RULES = 200


class Word(NamedTuple):
    start: int
    end: int
    tag: str
    lemma: str
    """As a label. A word with no lemma has one that no rule uses."""


class Sentence(NamedTuple):
    text: str
    words: list[Word]


@cache
def sentences():
    if not TREEBANK.exists():
        raise SystemExit(f"the benchmarks need {TREEBANK}; set GAMMALANG_DATA to the folder that holds ud-english-ewt")

    def lemma(labels):
        return next((label for label in labels if label.startswith("lemma=")), "none")

    return [
        Sentence(document.text, [Word(start, end, labels[0], lemma(labels)) for start, end, labels in document.words])
        for document in gammalang.read(TREEBANK)
    ]


def word_count(some=None):
    return sum(len(sentence.words) for sentence in some or sentences())


def copies():
    """How many times the treebank stands in the corpus."""
    return -(-CORPUS_WORDS // word_count())


def corpus(folder, scale=1):
    path = folder / f"corpus-{scale}.conllu"
    if not path.exists():
        treebank = TREEBANK.read_bytes()
        with path.open("wb") as file:
            file.writelines([treebank] * round(copies() * scale))
    return path


def patterns(count):
    """Distinct rules of four items, as (items, label). Two or three items are lemmas, and the rest are tags."""
    chance = random.Random(count)
    words = [word for sentence in sentences() for word in sentence.words if word.lemma != "none"]
    lemmas, tags = sorted({word.lemma for word in words}), sorted({word.tag for word in words})
    long_enough = [sentence.words for sentence in sentences() if len(sentence.words) >= 4]
    made = set()
    while len(made) < count:
        is_lemma = chance.sample([True, True, chance.random() < 0.5, False], 4)
        if len(made) < min(REAL_RULES, count // 5):
            source = chance.choice(long_enough)
            first = chance.randrange(len(source) - 3)
            drawn = source[first : first + 4]
        else:
            drawn = [
                chance.choice(words)
                if chance.random() < 0.5
                else Word(0, 0, chance.choice(tags), chance.choice(lemmas))
                for _ in range(4)
            ]
        items = tuple(word.lemma if wanted else word.tag for word, wanted in zip(drawn, is_lemma, strict=True))
        if "none" not in items and items not in made:
            made.add(items)
            yield items, f"L{len(made) % LABELS}"


def quoted(label):
    return "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"


def write_rules(path, rules):
    with path.open("w", encoding="utf-8") as file:
        for number, (items, label) in enumerate(rules):
            file.write(f"rule r{number}: (+{label} {' '.join(map(quoted, items))});\n")
    return path


def write_table(path, columns, rows, rule):
    """A table, and a module that makes one rule of each row."""
    with path.with_suffix(".csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows(rows)
    path.write_text(f'for row in "{path.stem}.csv" {{ rule r: {rule}; }}\n', encoding="utf-8")
    return path


def write_pattern_table(path, rules):
    rule = "(+'{row.label}' '{row.a}' '{row.b}' '{row.c}' '{row.d}')"
    return write_table(path, ["label", *"abcd"], ((label, *items) for items, label in rules), rule)
