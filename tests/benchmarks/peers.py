"""The Patterns workload on other tools. Each gives its words a second, and its matches."""

import shutil
import subprocess
from itertools import product

from tests.benchmarks.measure import best_time, timed
from tests.benchmarks.workloads import word_count


def located(sentences, matches):
    """From words' indexes to offsets."""
    return {
        (number, sentences[number].words[first].start, label, sentences[number].words[first + 3].end)
        for number, first, label in matches
    }


def by_definition(rules, sentences):
    """The matches alone, from a dictionary: the judge where the peers would take hours."""
    labels = dict(rules)
    matches = [
        (number, first, labels[items])
        for number, sentence in enumerate(sentences)
        for first in range(len(sentence.words) - 3)
        for items in product(*((word.tag, word.lemma) for word in sentence.words[first : first + 4]))
        if items in labels
    ]
    return located(sentences, matches)


def spacy_matcher(rules, sentences, repeats):
    """Timed only while it matches Docs that were made beforehand."""
    from spacy.matcher import Matcher
    from spacy.tokens import Doc
    from spacy.vocab import Vocab

    vocabulary = Vocab()
    matcher = Matcher(vocabulary)
    for items, label in rules:
        matcher.add(label, [[{"LEMMA" if "=" in item else "POS": item} for item in items]])
    docs = [
        Doc(vocabulary, ["w"] * len(words), lemmas=[word.lemma for word in words], pos=[word.tag for word in words])
        for _, words in sentences
    ]
    seconds, found = min(timed(lambda: [matcher(doc) for doc in docs]) for _ in range(repeats))
    matches = [
        (number, first, vocabulary.strings[label]) for number, some in enumerate(found) for label, first, _ in some
    ]
    return word_count(sentences) / seconds, located(sentences, matches)


def cg3(rules, sentences, folder, repeats):
    """Timed as a process with a compiled grammar, less the time that it takes to start on no input."""
    if not shutil.which("vislcg3"):
        raise SystemExit("the benchmarks need VISL CG-3: apt-get install cg3")
    numbers = {}

    def tag(item):
        return f'"l{numbers.setdefault(item, len(numbers))}"' if "=" in item or item == "none" else item

    lines = ['DELIMITERS = "<end>" ;', "BEFORE-SECTIONS"]
    for items, label in rules:
        context = " ".join(f"({place} ({tag(item)}))" for place, item in enumerate(items) if place)
        lines.append(f"ADD (={label}) ({tag(items[0])}) IF {context} ;")
    (folder / "rules.cg3").write_text("\n".join(lines))
    subprocess.run(["cg-comp", folder / "rules.cg3", folder / "rules.bin"], check=True, capture_output=True)
    stream = "".join(
        "".join(f'"<w>"\n\t{tag(word.lemma)} {word.tag}\n' for word in words) + '"<end>"\n\t"end" END\n'
        for _, words in sentences
    )

    def run(text):
        return subprocess.run(
            ["vislcg3", "-g", folder / "rules.bin"], input=text, capture_output=True, text=True, check=True
        )

    seconds, output = min(timed(lambda: run(stream).stdout) for _ in range(repeats))
    matches = [
        (number, first, label[1:])
        for number, sentence in enumerate(output.split('"<end>"'))
        for first, cohort in enumerate(sentence.split('"<w>"')[1:])
        for label in cohort.split()
        if label.startswith("=")
    ]
    return word_count(sentences) / (seconds - best_time(lambda: run(""), repeats)), located(sentences, matches)
