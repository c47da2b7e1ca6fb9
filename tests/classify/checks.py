"""Trying each kind of witness on the network itself."""

from itertools import takewhile

import gammalang


def xerox(script):
    return gammalang.compile_source(f"xerox x {{\n{script}\n}}")["x"]


def shared_length(texts):
    return len(list(takewhile(lambda column: len(set(column)) == 1, zip(*texts, strict=False))))


def check_counting(network, witness):
    assert witness.period > 1
    for rounds in range(6):
        n = rounds * witness.period
        assert network.accepts(witness.prefix + witness.loop * n + witness.suffix)
        assert not network.accepts(witness.prefix + witness.loop * (n + 1) + witness.suffix)


def check_splice(network, witness):
    (prefix, suffix), (other_prefix, other_suffix) = witness.first, witness.second
    assert witness.loop
    for middle in (witness.loop * n for n in range(12)):
        assert network.accepts(prefix + middle + suffix)
        assert network.accepts(other_prefix + middle + other_suffix)
        assert not network.accepts(prefix + middle + other_suffix)


def check_divergence(network, witness, from_right):
    assert witness.first[from_right] == witness.second[from_right]
    distances = []
    for n in 20, 40, 80:
        [first], [second] = (network.down(u + witness.loop * n + v) for u, v in (witness.first, witness.second))
        shared = shared_length([first[::-1], second[::-1]] if from_right else [first, second])
        distances.append(len(first) + len(second) - 2 * shared)
    assert distances[0] < distances[1] < distances[2]


def language_verdicts(network):
    """Whether it is star-free, and its k, with each witness tried."""
    found = network.classify()
    if not found.star_free:
        check_counting(network, found.star_free.witness)
    if not found.strictly_local:
        check_splice(network, found.strictly_local.witness)
    return bool(found.star_free), found.k


def sides(network):
    """The sides from which a function is sequential, with each witness tried."""
    found = network.classify()
    assert found.function
    verdicts = {"left": found.left_sequential, "right": found.right_sequential}
    for side, verdict in verdicts.items():
        if not verdict:
            check_divergence(network, verdict.witness, side == "right")
    return {side for side, verdict in verdicts.items() if verdict}
