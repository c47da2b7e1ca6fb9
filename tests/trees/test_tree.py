import pickle
import random
from types import SimpleNamespace

import nltk
import pytest

from gammalang import GammaError
from gammalang_trees import Tree


def test_measures():
    tree = Tree.read("S[NP VP[VP NP]]")
    assert (tree.size, tree.depth, tree.width, tree.leaves()) == (5, 2, 2, ["NP", "VP", "NP"])


@pytest.mark.parametrize(
    "written",
    [
        "S[NP[fruit] VP[flies]]",
        ' S [NP[fruit[ ]]\n  "VP"[flies[]] ] ',
        "(S (NP fruit) (VP (flies )))",
        "( (S (NP fruit) (VP flies)) )",
        nltk.Tree.fromstring("(S (NP fruit) (VP flies))"),
        nltk.Tree("S", [("fruit", "NP"), ("flies", "VP")]),
        SimpleNamespace(label="S", children=[SimpleNamespace(label="NP", children=["fruit"]), Tree.read("VP[flies]")]),
    ],
    ids=["square", "spaced", "round", "treebank", "nltk", "nltk chunks", "objects"],
)
def test_every_form_gives_the_same_tree(written):
    assert Tree.read(written) == Tree("S", [Tree("NP", [Tree("fruit")]), Tree("VP", [Tree("flies")])])


def test_trees_with_the_same_labels_in_another_shape_differ():
    assert len({Tree.read(text) for text in ["a[b c]", "a[b[c]]", "a[c b]", "(a b c)"]}) == 3


def test_any_label_survives_writing_and_reading():
    rng = random.Random(1)

    def grow(depth):
        label = "".join(rng.choices('ab []()"\\\n\tnä', k=rng.randrange(4)))
        return Tree(label, [grow(depth - 1) for _ in range(rng.randrange(depth + 1))])

    for tree in (grow(3) for _ in range(500)):
        assert Tree.read(str(tree)) == tree


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S[a VP[b]", "at character 1 of the tree, a node's bracket is never closed: S[a VP[b]"),
        ("S[a]\n ]", "at character 7 of the tree, a bracket closes nothing: ]"),
        ("S[a] b", "at character 6 of the tree, a second tree begins: b"),
        ("[S a]", "at character 1 of the tree, a bracket has no label before it: [S a]"),
        ('S["a]', 'at character 3 of the tree, a quote is never closed: "a]'),
        ("(S a))", "at character 6 of the tree, a bracket closes nothing: )"),
        (" ", "expected a tree, such as S[a b], but the text is empty"),
        (3, "expected a tree, not a value of type int"),
    ],
)
def test_what_is_no_tree(text, message):
    with pytest.raises(GammaError) as caught:
        Tree.read(text)
    assert caught.value.message == message


def test_an_object_that_contains_itself_is_refused(monkeypatch):
    monkeypatch.setattr("gammalang_trees.tree.MAX_NODES", 1000)
    node = SimpleNamespace(label="a", children=[])
    node.children.append(node)
    with pytest.raises(GammaError, match="at most 1,000 nodes"):
        Tree.read(node)


def test_a_deep_tree_needs_no_stack():
    depth = 30_000
    text = "a[" * depth + "b" + "]" * depth
    tree = Tree.read(text)
    assert (tree.depth, str(tree)) == (depth, text)
    assert {pickle.loads(pickle.dumps(tree))} == {Tree.read("(a " * depth + "b" + ")" * depth)}
