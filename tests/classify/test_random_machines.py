"""Each decision against another way of making it, on random machines. Each witness is tried on the network."""

import itertools
import random
from collections import Counter

import pytest

from gammalang_fsm import IDENTITY, UNKNOWN, Network
from gammalang_fsm.building import Alphabet
from tests.classify.checks import language_verdicts, shared_length, sides


def make(arcs, finals, alphabet):
    """An arc is (source, input, output, target). `@` copies any other symbol, and `?` is any other."""
    labels = {"": 0, "?": UNKNOWN, "@": IDENTITY, "a": alphabet.label("a"), "b": alphabet.label("b")}
    rows = [[] for _ in range(8)]
    for source, upper, lower, target in arcs:
        rows[source].append((labels[upper], labels[lower], 0.0, target))
    return alphabet.machine(rows, dict.fromkeys(finals, 0.0), [labels["a"], labels["b"]])


def is_aperiodic(rows):
    letters = [tuple(row.get(label) for row in rows) for label in {label for row in rows for label in row}]

    def then(first, second):
        return tuple(None if state is None else second[state] for state in first)

    monoid = newest = set(letters)
    while newest := {then(element, letter) for element in newest for letter in letters} - monoid:
        monoid = monoid | newest
    for element in monoid:
        power = element
        for _ in rows:
            power = then(power, element)
        if then(power, element) != power:
            return False
    return True


def k_by_pairs(rows):
    pairs = set(itertools.permutations(range(len(rows)), 2))
    for rounds in range(len(pairs) + 1):
        if not pairs:
            return rounds + 1
        followed = {(rows[p][x], rows[q][x]) for p, q in pairs for x in rows[p].keys() & rows[q].keys()}
        pairs = {(p, q) for p, q in followed if p != q}
    return None


def test_languages():
    rng = random.Random(1)
    seen = Counter()
    for _ in range(800):
        states = range(rng.randint(2, 5))
        arcs = [(q, x, x, rng.choice(states)) for q in states for x in "ab@" if rng.random() < 0.6]
        machine = make(arcs, rng.sample(states, rng.randint(1, 2)), Alphabet())
        rows = [{arc.upper: arc.target for arc in row} for row in machine.graph().arcs]
        expected = is_aperiodic(rows), k_by_pairs(rows)
        assert language_verdicts(Network("x", machine.save())) == expected, arcs
        # Weights keep a saved network from being deterministic or minimal, and must change nothing.
        weighted = machine.weighted(1) | machine.alphabet.concat([machine.alphabet.string().weighted(2), machine])
        assert language_verdicts(Network("x", weighted.save())) == expected, arcs
        seen[expected] += 1
    assert all(seen[kind] > 10 for kind in [(False, None), (True, None), (True, 1), (True, 2), (True, 3), (True, 4)])


def test_loops_of_several_symbols():
    """Every other symbol is a b, so no loop has only one."""
    rng = random.Random(2)
    seen = Counter()
    for _ in range(400):
        states = range(rng.randint(2, 4))
        arcs = [(q, x, x, 4 + rng.choice(states)) for q in states for x in "a@" if rng.random() < 0.8]
        machine = make([*arcs, *((4 + q, "b", "b", q) for q in states)], rng.sample(states, 1), Alphabet())
        rows = [{arc.upper: arc.target for arc in row} for row in machine.graph().arcs]
        star_free, k = language_verdicts(Network("x", machine.save()))
        assert (star_free, k) == (is_aperiodic(rows), k_by_pairs(rows)), arcs
        seen[star_free, k is None] += 1
    assert len(seen) == 3 and min(seen.values()) > 10


def test_a_large_tangle_is_decided_within_the_budget():
    rng, alphabet, states = random.Random(1), Alphabet(), range(3000)
    arcs = [[(label, label, 0.0, rng.choice(states)) for label in map(alphabet.label, "abc")] for _ in states]
    machine = alphabet.machine(arcs, dict.fromkeys(rng.sample(states, 1500), 0.0))
    assert language_verdicts(Network("x", machine.save())) == (False, None)


def determinises(machine):
    """Whether the subset construction with held-back output ends. On these machines, none that ends holds 30 back."""
    graph = machine.graph()
    names = {0: [""], UNKNOWN: "pq", IDENTITY: "pq", 3: "a", 4: "b"}
    arcs = [
        [(x, x if arc.upper == IDENTITY else names[arc.lower][0], arc.target) for arc in row for x in names[arc.upper]]
        for row in graph.arcs
    ]

    def read(items, symbol):
        return {(to, held + output) for state, held in items for x, output, to in arcs[state] if x == symbol}

    def settled(items):
        while newest := read(items, "") - items:
            items |= newest
        shared = shared_length([held for _, held in items])
        return frozenset((state, held[shared:]) for state, held in items)

    stack = [settled({(0, "")})]
    seen = set(stack)
    while stack:
        subset = stack.pop()
        if any(len(held) > 30 for _, held in subset):
            return False
        fresh = {settled(read(subset, symbol)) for symbol in "abpq"} - seen
        seen |= fresh
        stack += sorted(fresh, key=sorted)
    return True


def any_transducer(rng, alphabet):
    pairs = [(x, y) for x in "ab" for y in ("a", "b", "")] * 2 + [("", "a"), ("", "b"), ("@", "@"), ("@", "@")]
    pairs += [("?", "a"), ("?", ""), *[("?", "?"), ("a", "?")] * (rng.random() < 0.1)]
    states = range(rng.randint(2, 4))
    arcs = [(rng.choice(states), *rng.choice(pairs), rng.choice(states)) for _ in range(2 * len(states) + 1)]
    return make(arcs, rng.sample(states, rng.randint(1, 2)), alphabet)


def left_sequential(rng, alphabet):
    arcs = [(2, "", rng.choice("ab"), rng.randrange(2))]
    for state, symbol in itertools.product(range(2), "ab?"):
        output = rng.choice(["a", "b", "", *["@", "@"] * (symbol == "?")])
        if rng.random() < 0.9:
            arcs.append((state, "@" if output == "@" else symbol, output, rng.choice([0, 0, 1, 1, 2])))
    return make(arcs, rng.choice([[0], [1], [0, 1], [0, 1]]), alphabet)


def any_function(rng, alphabet):
    """Every finite-state function is a left sequential one followed by a right sequential one."""
    return left_sequential(rng, alphabet).compose(left_sequential(rng, alphabet).reverse())


def two_functions(rng, alphabet):
    """They are told apart by the last symbol, or not at all."""
    ends = rng.choice(["ab", "ab", "aa"])
    first = left_sequential(rng, alphabet)
    second = rng.choice([first, left_sequential(rng, alphabet)])
    delay = make([(0, "", rng.choice("ab"), 1)], [1], alphabet)
    first_end, second_end = (make([(0, end, "", 1)], [1], alphabet) for end in ends)
    return (delay + first + first_end) | (second + delay + second_end)


@pytest.mark.parametrize(
    ("maker", "kinds"),
    [
        (any_transducer, ["relation", "left", "left right"]),
        (any_function, ["", "left", "right", "left right"]),
        (two_functions, ["relation", "", "right", "left right"]),
    ],
)
def test_transducers(maker, kinds):
    rng = random.Random(1)
    words = ["".join(word) for n in range(8) for word in itertools.product("abpq"[: 4 if n < 5 else 2], repeat=n)]
    seen = Counter()
    for _ in range(500):
        alphabet = Alphabet()
        machine = maker(rng, alphabet)
        network = Network("x", machine.save())
        if witness := network.classify().function.witness:
            word, *outputs = (alphabet.string(map(alphabet.label, text)) for text in (witness.input, *witness.outputs))
            assert len(set(witness.outputs)) == 2
            assert not any(word.compose(machine).compose(output).is_empty for output in outputs), network.to_att()
            seen["relation"] += 1
            continue
        assert all(len(outputs) < 2 for outputs in network.down_many(words)), network.to_att()
        found = sides(network)
        assert all(determinises(machine if side == "left" else machine.reverse()) for side in found), network.to_att()
        seen[" ".join(sorted(found))] += 1
    assert all(seen[kind] > 5 for kind in kinds), seen
