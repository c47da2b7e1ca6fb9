from itertools import product
from random import Random

import pynini
import pytest

from gammalang_fsm import Network
from gammalang_fsm.building import Alphabet, TooLarge


def random_machine(random, alphabet, weights):
    """A machine, and the nondeterministic FST that it was made from."""
    labels = [0, alphabet.label("a"), alphabet.label("b"), alphabet.label("a"), alphabet.label("b")]
    size = random.randint(1, 7)
    arcs = [
        [(x, x, random.choice(weights), random.randrange(size)) for x in random.choices(labels, k=random.randint(0, 4))]
        for _ in range(size)
    ]
    finals = {state: random.choice(weights) for state in range(size) if random.random() < 0.3}
    fst = pynini.Fst()
    fst.add_states(size)
    fst.set_start(0)
    for state in range(size):
        fst.set_final(state, finals.get(state, "Infinity"))
        for arc in arcs[state]:
            fst.add_arc(state, pynini.Arc(*arc))
    return alphabet.machine(arcs, finals), fst


def test_minimising_and_subtracting_agree_with_openfst():
    random, alphabet = Random(1), Alphabet()
    for _ in range(500):
        (one, first), (other, second) = (random_machine(random, alphabet, [0]) for _ in range(2))
        difference = pynini.difference(first, pynini.determinize((second + first).rmepsilon()))
        for ours, theirs in ((one, first), (one.without([other, one]), difference)):
            theirs = pynini.determinize(theirs.rmepsilon()).minimize()
            assert pynini.equivalent(ours.fst, theirs)
            assert ours.state_count == max(theirs.num_states(), 1)


def test_weights_agree_with_openfst():
    random, alphabet = Random(2), Alphabet()
    for _ in range(100):
        machine, fst = random_machine(random, alphabet, [0, 0, 0.5, 2])
        network = Network("it", machine.save())
        for word in map("".join, product("ab", repeat=3)):
            paths = pynini.shortestpath(alphabet.string(map(alphabet.label, word)).fst @ fst).paths()
            assert network.down_weighted(word) == [(word, float(weight)) for weight in paths.weights()]


def test_the_order_of_meeting_symbols_does_not_show():
    def saved(order):
        alphabet = Alphabet()
        return alphabet.union([alphabet.string(map(alphabet.label, word)) for word in order]).save()

    assert saved(["ab", "cd", "e"]) == saved(["e", "cd", "ab"])


def test_the_budget():
    alphabet = Alphabet(most_states=100)
    start = alphabet.anything + alphabet.string([alphabet.label("a")])
    assert (start + alphabet.any_symbol.repeat(5, 5)).state_count == 64
    with pytest.raises(TooLarge, match="100 states"):
        start + alphabet.any_symbol.repeat(6, 6)
