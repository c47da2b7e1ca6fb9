import random

import pytest

import gammalang


@pytest.fixture(scope="module")
def sentences():
    return gammalang.compile("std.sentences")


@pytest.mark.parametrize(
    "marked",
    [
        "She has a Ph.D. in law.| So has he.",
        "Take 5 mg. twice a day.| Stop at 20 mg.| Rest.",
        "See Fig. 3 and p. 12.| They agree.",
        "It was Acme Inc.| The rest is known.",
        "J. R. Hartley wrote it.| really?| yes",
        "He left (at last!) and slept.| “Good.”| Nobody minded.",
        "It hurts.|The leg is red.",
        "Title|\r\n\r\nOne line\r\nand the next.",
        "雨が降った。|寒い。",
    ],
)
def test_boundaries(sentences, marked):
    found = [segment.text for segment in sentences.apply(marked.replace("|", ""))]
    assert found == [part.strip() for part in marked.split("|")]


def test_every_token_is_in_exactly_one_sentence(sentences):
    chance = random.Random(7)
    pieces = ["a", "The", "Dr", "1", ".", ".", "?", '"', ")", ":)", "-", " ", " ", " ", "\n", "\n\n", "é", "。"]
    for _ in range(500):
        text = "".join(chance.choices(pieces, k=chance.randrange(14)))
        covered = "".join(segment.text for segment in sentences.apply(text))
        assert "".join(covered.split()) == "".join(text.split())
