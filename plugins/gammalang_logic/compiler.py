"""From the text of a `logic` block to a saved network."""

from gammalang.plugin import Body, GammaError
from gammalang_fsm.building import MOST_STATES
from gammalang_logic.automata import Builder
from gammalang_logic.grammar import NOTATION
from gammalang_logic.lowering import Lowering, kind

BUDGET = 100_000


def compile_logic(body: Body) -> bytes:
    statements = NOTATION.parse(body).statements
    budget = BUDGET
    for node in statements:
        if kind(node) == "Budget" and not 1 <= (budget := int(node.states)) <= MOST_STATES:
            raise GammaError(f"the budget must be from 1 to {MOST_STATES:,} states", NOTATION.locate(body, node))
    lowering = Lowering(body, statements)
    return Builder(body, lowering.names.alphabet, budget).acceptor(lowering.formula()).save()
