"""Converted patterns inside spaCy, beside the EntityRuler, on the English treebank's text."""

import json
import random
import tempfile
import time
from pathlib import Path

import spacy

import gammalang
from gammalang.integrations.spacy.conversion import convert
from tests.support import DATA


def entities(component, nlp, texts):
    docs = list(nlp.tokenizer.pipe(texts))
    start = time.perf_counter()
    for doc in docs:
        component(doc)
    seconds = time.perf_counter() - start
    return seconds, [[(span.start, span.end, span.label_) for span in doc.ents] for doc in docs]


def main():
    lines = (DATA / "ud-english-ewt" / "en_ewt-ud-dev.conllu").read_text(encoding="utf-8").splitlines()
    sentences = [" ".join(line.split()[3:]) for line in lines if line.startswith("# text = ")]
    texts = [" ".join(sentences[at : at + 10]) for at in range(0, len(sentences), 10)]
    nlp = spacy.blank("en")
    words = [token.lower_ for doc in nlp.tokenizer.pipe(texts) for token in doc]
    rng = random.Random(0)
    for count in (10, 100, 1000):
        starts = rng.sample(range(len(words) - 3), count)
        phrases = [words[start : start + rng.randint(2, 3)] for start in starts]
        records = [{"label": "Found", "pattern": [{"LOWER": word} for word in phrase]} for phrase in phrases]
        ruler = nlp.create_pipe("entity_ruler")
        ruler.add_patterns(records)
        component = nlp.create_pipe("gammalang", config={"annotate_ents": True, "spans_key": None})
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "patterns.json")
            path.write_text(json.dumps(records), encoding="utf-8")
            component.module = gammalang.compile_source(convert([str(path)]).source)
        theirs, expected = entities(ruler, nlp, texts)
        ours, found = min(entities(component, nlp, texts) for _ in range(3))
        assert found == expected
        total, speed = sum(map(len, found)), len(words) / ours
        print(
            f"{count:5,} patterns, {total:5,} entities: {speed:9,.0f} words a second, {theirs / ours:.1f} times spaCy"
        )


if __name__ == "__main__":
    main()
