"""A network as a step of a module: what it says of each token becomes labels on that token."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from unicodedata import normalize

from gammalang.plugin import GammaError, Options, SpaceView, Step
from gammalang_fsm import options as option
from gammalang_fsm.lookup import Lookup
from gammalang_fsm.symbols import FIRST_SYMBOL

_COMMON = ("over", "tokens", "lowercase", "label")
_Labeller = Callable[[list[str]], Sequence[Sequence[str]]]


def make_step(name: str, symbols: Sequence[str], down: Lookup, up: Lookup | None, options: Options) -> Step:
    """`up` is None for an acceptor."""
    option.allow(options, (*_COMMON, "down", "up", "n", "prefix", "tags"))
    if option.switch(options, "up") and option.switch(options, "down"):
        raise GammaError("a step goes either up or down, not both")
    if "over" in options and "tokens" in options:
        raise GammaError("the options 'over' and 'tokens' both say what to look up: give one of them")
    lookup = up if up and option.switch(options, "up") else down
    on, longest = option.labels(options, "over"), option.count(options, "tokens") or 1
    lowercase = option.switch(options, "lowercase")
    wants_outputs = not options.keys().isdisjoint(("n", "prefix", "tags"))
    if "label" in options and wants_outputs:
        raise GammaError("'label' gives one label in place of the outputs, so it cannot go with n, prefix or tags")
    writes = None
    if "label" in options or (up is None and not wants_outputs):
        writes = (option.text(options, "label", name),)
        labeller = _fixed_labels(lookup, writes)
    else:
        labeller = _output_labels(lookup, symbols, options)

    def run(space: SpaceView) -> Iterator[tuple[int, str, int]]:
        ranges = list(_ranges(space, on, longest))
        words = list({word: None for _, _, word in ranges})
        found = dict(zip(words, labeller(words), strict=True))
        # Composed and decomposed accents are equal in a module, so a word that fails is tried in its other spellings.
        for respell in _respellings(lowercase):
            others = {word: other for word in words if not found[word] and (other := respell(word)) != word}
            found.update(zip(others, labeller(list(others.values())), strict=True))
        return ((start, label, end) for start, end, word in ranges for label in found[word])

    return Step(run, reads=on or (), writes=writes)


def _respellings(lowercase: bool) -> Iterator[Callable[[str], str]]:
    yield lambda word: normalize("NFC", word)
    yield lambda word: normalize("NFD", word)
    if lowercase:
        yield lambda word: normalize("NFC", word.lower())
        yield lambda word: normalize("NFD", word.lower())


def _ranges(space: SpaceView, on: Sequence[str] | None, longest: int) -> Iterator[tuple[int, int, str]]:
    if on is not None:
        yield from ((start, end, word) for start, _, end in space.segments(on) if (word := space.text(start, end)))
        return
    tokens = space.tokens()
    for index, first in enumerate(tokens):
        word = first.text
        yield first.start, first.end, word
        for last in tokens[index + 1 : index + longest]:
            word += last.text if last.glued else " " + last.text
            yield first.start, last.end, word


def _fixed_labels(lookup: Lookup, labels: Sequence[str]) -> _Labeller:
    return lambda words: [labels if accepted else () for accepted in lookup.accepts(words)]


def _output_labels(lookup: Lookup, symbols: Sequence[str], options: Options) -> _Labeller:
    n, prefix = option.count(options, "n"), option.text(options, "prefix", "")
    tags = sorted((tag for tag in symbols[FIRST_SYMBOL:] if len(tag) > 1), key=len, reverse=True)
    tag_pattern = (
        re.compile(f"({'|'.join(map(re.escape, tags)) or '(?!)'})") if option.switch(options, "tags") else None
    )

    def labels(output: str) -> list[str]:
        if tag_pattern is None:
            return [output]
        pieces = tag_pattern.split(output)
        lemma = next(filter(None, pieces[::2]), "")
        return [output, *pieces[1::2], lemma and f"lemma={lemma}"]

    return lambda words: [
        [prefix + label for output in outputs for label in labels(output) if label]
        for outputs in lookup.strings(words, n)
    ]
