"""Wherever foma and hfst-xfst agree, so must we. XEROX_SEEDS=1000 makes a long run."""

import os
from random import Random

import pytest

from tests.xerox import peers
from tests.xerox.helpers import network

SEEDS = int(os.environ.get("XEROX_SEEDS", 12))


@pytest.mark.parametrize("kind", peers.KINDS)
def test_random_expressions(kind, tmp_path):
    compared = 0
    for seed in range(SEEDS):
        random = Random(f"{kind} {seed}")
        expression = peers.KINDS[kind](random)
        agreed = peers.agreed(f"regex {expression} ;", peers.questions(random), tmp_path)
        ours = network(expression) if agreed else None
        for (direction, word), answers in agreed.items():
            assert set(getattr(ours, direction)(word, peers.MOST_OUTPUTS + 1)) == answers, (expression, direction, word)
        compared += len(agreed)
    assert compared > 5 * SEEDS
