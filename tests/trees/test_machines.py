"""The numbered examples are those of Heinz's course notes on computational linguistics."""

import itertools
import random

import nltk
import pytest

import gammalang
from gammalang import GammaError
from gammalang_trees import Tree

EXAMPLE_10 = "bottom-up to S; a: a; b: b; S: S[a b] | S[a S b];"
EXAMPLE_15 = "bottom-up to S; a: a; b: b; S: S[a b] -> S[x2 x1] | S[a S b] -> S[x3 x2 x1];"
EXAMPLE_16 = """
    bottom-up to S;
    p: P | P[p p];
    w: w | P[w p] | P[p w];
    S: S[p p] | S[p w] -> S[w S[x1 x2]] | S[w p] -> S[w S[x1 x2]];
"""
EXAMPLE_17 = "top-down from S; q: a | b; S: S[q q] -> S[x2 x1] | S[q S q] -> S[x3 x2 x1];"


def machine(body):
    return gammalang.compile_source(f"trees t {{{body}}}")["t"]


@pytest.mark.parametrize("body", [EXAMPLE_10, EXAMPLE_15])
def test_acceptance(body):
    trees = ["S[a b]", "S[a S[a b] b]", "S[b a]", "S[a a]", "S[a S[a b]]", "a"]
    assert list(map(machine(body).accepts, trees)) == [True, True, False, False, False, False]


@pytest.mark.parametrize(
    ("body", "tree", "output"),
    [
        (EXAMPLE_15, "S[a S[a b] b]", "S[b S[b a] a]"),
        (EXAMPLE_15, "S[b a]", None),
        (EXAMPLE_17, "S[a S[a b] b]", "S[b S[b a] a]"),
        (EXAMPLE_17, "S[b a]", "S[a b]"),
        (EXAMPLE_16, "S[P P[P w]]", "S[w S[P P[P w]]]"),
        (EXAMPLE_16, "S[P P[P P]]", "S[P P[P P]]"),
        (EXAMPLE_16, "S[w w]", None),
        ("bottom-up to r; q: c | d; r: f[q q] -> a[b[x1 x1] c[x2 x2]];", "f[c d]", "a[b[c c] c[d d]]"),
        ("top-down from r; q: c; r: f[q q] -> x2;", "f[c c]", "c"),
        ("bottom-up to q; q: \u00e9 -> e;", "e\u0301", "e"),
        ("top-down from r; q: c; r: f[q q] -> x2;", "f[d c]", None),
        ('bottom-up to q; q: _ -> word[_] | "_" -> "x1" | _[q q];', "f[_ dog]", "f[x1 word[dog]]"),
        (r'top-down from q; q: "a;\"" -> PRP$[-NONE-];', r'"a;\""', "PRP$[-NONE-]"),
    ],
)
def test_transduction(body, tree, output):
    assert machine(body).transduce(tree) == (output and Tree.read(output))


def test_top_down_cannot_tie_one_child_to_the_other():
    trees = ["S[a b]", "S[b a]", "S[a a]", "S[b b]"]
    assert list(map(machine("bottom-up to S; a: a; b: b; S: S[a b] | S[b a];").accepts, trees)) == [1, 1, 0, 0]
    with pytest.raises(GammaError, match=r"not deterministic.* same state, label and number of children"):
        machine("top-down from S; a: a; b: b; S: S[a b] | S[b a];")
    leaves = ["a", "b", "a | b"]
    machines = [machine(f"top-down from S; l: {x}; r: {y}; S: S[l r];") for x in leaves for y in leaves]
    verdicts = [list(map(one.accepts, trees)) for one in machines]
    assert [verdict for verdict in verdicts if all(verdict[:2])] == [[True] * 4]


def random_tree(rng, depth, leaves="ab"):
    if not depth or rng.random() < 0.3:
        return Tree(rng.choice(leaves))
    return Tree(rng.choice("ab"), [random_tree(rng, depth - 1, leaves) for _ in range(rng.randint(1, 2))])


def substitute(template, outputs):
    if template.label[0] == "x":
        return outputs[int(template.label[1]) - 1]
    return Tree(template.label, [substitute(child, outputs) for child in template.children])


def defined_up(entries, tree):
    results = [defined_up(entries, child) for child in tree.children]
    for state, label, states, template in entries:
        if label == tree.label and states == tuple(result[0] for result in results):
            return state, substitute(template, [result[1] for result in results])
    return None, None


def defined_down(entries, tree, at):
    for state, label, states, template in entries:
        if (state, label, len(states)) == (at, tree.label, len(tree.children)):
            outputs = [defined_down(entries, child, q) for child, q in zip(tree.children, states, strict=True)]
            return substitute(template, outputs) if all(outputs) else None
    return None


@pytest.mark.parametrize("top_down", [False, True])
def test_random_machines_follow_the_definition(top_down):
    rng = random.Random(2)
    with_output = 0
    for _ in range(25):
        entries = {}
        for state, label, count in itertools.product("pq", "ab", [0, 1, 2, 2, 2]):
            states = tuple(rng.choices("pq", k=count))
            template = random_tree(rng, 2, ["a", "b", *[f"x{n + 1}" for n in range(count)] * 3])
            if rng.random() < 0.9:
                key = label, (state, count) if top_down else states
                if key not in entries or rng.random() < 0.5:
                    entries[key] = state, label, states, template
        rows = [*entries.values(), ("p", "c", (), Tree("c")), ("q", "d", (), Tree("d"))]
        table = "".join(f"{state}: {label}[{' '.join(states)}] -> {out};" for state, label, states, out in rows)
        compiled = machine(("top-down from p;" if top_down else "bottom-up to p;") + table)
        for tree in (random_tree(rng, 3) for _ in range(40)):
            state, output = ("p", defined_down(rows, tree, "p")) if top_down else defined_up(rows, tree)
            expected = output if state == "p" else None
            assert compiled.transduce(tree) == expected
            assert compiled.accepts(tree) == (expected is not None)
            with_output += expected is not None
    assert 200 < with_output < 900


def test_trees_from_cfg_and_nltk():
    module = gammalang.compile_source("""
        cfg g { S -> 'a' 'b' | 'a' S 'b' }
        trees mirror { bottom-up to S; a: a; b: b; S: S[a b] -> S[x2 x1] | S[a S b] -> S[x3 x2 x1]; }
    """)
    [parse] = module["g"].parse(["a", "a", "b", "b"])
    for tree in parse, str(parse), nltk.Tree.fromstring(str(parse)):
        assert str(module["mirror"].transduce(tree)) == "S[b S[b a] a]"


@pytest.mark.parametrize("body", [EXAMPLE_15, EXAMPLE_17])
def test_a_deep_tree_needs_no_stack(body):
    depth = 15_000
    output = machine(body).transduce("S[a " * depth + "S[a b]" + " b]" * depth)
    assert str(output) == "S[b " * depth + "S[b a]" + " a]" * depth


def test_copying_is_refused_before_it_fills_the_memory():
    doubling = machine("bottom-up to q; q: a | f[q] -> f[x1 x1];")
    assert doubling.transduce("f[" * 15 + "a" + "]" * 15).size == 2**16 - 1
    with pytest.raises(GammaError, match="at most 2,000,000 nodes"):
        doubling.transduce("f[" * 100 + "a" + "]" * 100)


def test_large_tables_and_templates():
    words = " | ".join(f"w{n}" for n in range(10_000))
    deep = "g[" * 300 + "x1000" + "]" * 300
    compiled = machine(f"bottom-up to r; w: {words}; r: f[{'w ' * 1000}] -> {deep};")
    assert compiled.transduce(Tree("f", [Tree(f"w{n * 10}") for n in range(1000)])).leaves() == ["w9990"]


@pytest.mark.parametrize(
    ("body", "column", "message"),
    [
        ("q: a;", 1, "expected 'top-down' or 'bottom-up', not 'q'"),
        ("top-down from p, q;", 16, "expected ';', not ','"),
        ("bottom-up to q; q: f[q;", 23, "expected a state name or ']', not ';'"),
        ("bottom-up to q; q: a ->;", 24, "expected a label, not ';'"),
        ("bottom-up to q; p: a;", 14, "the state 'q' has no entry"),
        ("bottom-up to q; q: f[a];", 22, "the state 'a' has no entry"),
        ("bottom-up to q; q: f[q] -> g[x2];", 30, "the variable x2 names no child: this node has 1"),
        ("bottom-up to q; q: f[q] -> x1[a];", 28, "the variable x1 can have no children"),
        (
            "bottom-up to q; q: a; p: a;",
            26,
            "the machine is not deterministic: the entry on line 2 has the same label and children's states",
        ),
    ],
)
def test_errors(body, column, message):
    with pytest.raises(GammaError) as caught:
        machine(f"\n{body}")
    assert (caught.value.location[1:3], caught.value.message) == ((2, column), message)


def test_a_template_nested_without_end_is_refused():
    with pytest.raises(GammaError, match="nested too deeply"):
        machine(f"bottom-up to q; q: a -> {'f[' * 100_000};")
