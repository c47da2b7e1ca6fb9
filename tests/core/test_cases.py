"""One corpus of cases, run against every backend."""

import pytest

import gammalang
from tests.core.support import BACKENDS, outcome
from tests.support import cases


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("corpus", ["paper", "text", "operators", "patterns"])
def test_cases(corpus, backend):
    for case in cases(corpus):
        module = gammalang.compile_source(case["source"], backend=backend)
        spans = [tuple(span) for span in case["input"]]
        result = outcome(module, case["text"], spans) if "text" in case else outcome(module, spans)
        expected = "cycle" if case["output"] is None else [tuple(segment) for segment in case["output"]]
        assert result == expected, case
