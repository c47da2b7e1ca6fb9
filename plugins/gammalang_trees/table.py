"""A machine's table, how it is saved, and how it runs over a tree.

The definitions are those of Comon and others, "Tree Automata Techniques and Applications", without a ranked alphabet.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar
from unicodedata import normalize

from gammalang.plugin import damaged, pack_json, unpack_json
from gammalang_trees.tree import Tree

ANY = ""
"""The label `_`: in an entry, any label that has no entry of its own; in a template, the node's own label."""

Template = Sequence[tuple[str, int]]
"""In postfix order: (label, n) makes a node of the last n trees, and ("", -n) is the output of the nth child."""

_Output = TypeVar("_Output")


class Entry(NamedTuple):
    state: str
    label: str
    children: tuple[str, ...]
    template: Template
    """Empty if the node is copied."""

    def key(self, top_down: bool) -> tuple[str, object]:
        """What a run knows when it looks for this entry. Composed and decomposed accents are equal."""
        return normalize("NFC", self.label), (self.state, len(self.children)) if top_down else self.children


Run = list[tuple[Tree, Entry]]
"""Each node with its entry, children first and from right to left."""


class Table:
    def __init__(self, top_down: bool, roots: Sequence[str], entries: Sequence[Entry]) -> None:
        self.top_down = top_down
        self.roots = roots
        self.entries = entries
        self.transduces = any(entry.template for entry in entries)
        self._by_key = {entry.key(top_down): entry for entry in entries}

    def save(self) -> bytes:
        return pack_json((self.top_down, self.roots, self.entries))

    @staticmethod
    def load(data: memoryview) -> Table:
        row = tuple[str, str, list[str], list[tuple[str, int]]]
        top_down, roots, rows = unpack_json(data, tuple[bool, list[str], list[row]])
        entries = [Entry(state, label, tuple(children), template) for state, label, children, template in rows]
        if not roots or not all(map(_makes_one_tree, entries)):
            raise damaged("a tree machine's table makes no sense")
        return Table(top_down, roots, entries)

    def run(self, tree: Tree) -> Run | None:
        """Give each node its entry, or None if the tree is rejected."""
        return self._run_down(tree) if self.top_down else self._run_up(tree)

    def _find(self, label: str, known: object) -> Entry | None:
        return self._by_key.get((normalize("NFC", label), known)) or self._by_key.get((ANY, known))

    def _run_down(self, tree: Tree) -> Run | None:
        run, states = [], [self.roots[0]]
        for node in tree.nodes():
            entry = self._find(node.label, (states.pop(), len(node.children)))
            if entry is None:
                return None
            run.append((node, entry))
            states += entry.children[::-1]
        return run[::-1]

    def _run_up(self, tree: Tree) -> Run | None:
        run = []
        states: list[str] = []
        for node in reversed(list(tree.nodes())):
            entry = self._find(node.label, tuple([states.pop() for _ in node.children]))
            if entry is None:
                return None
            run.append((node, entry))
            states.append(entry.state)
        return run if states[0] in self.roots else None


def write(run: Run, make: Callable[[str, list[_Output], Tree], _Output]) -> _Output:
    """Fill in a run's templates. `make` gets a new node's label and children, and the input node it comes from."""
    outputs: list[_Output] = []
    for node, entry in run:
        children = [outputs.pop() for _ in node.children]
        if not entry.template:
            outputs.append(make(node.label, children, node))
        for label, count in entry.template:
            if count < 0:
                outputs.append(children[-count - 1])
            else:
                first = len(outputs) - count
                outputs[first:] = [make(label or node.label, outputs[first:], node)]
    return outputs[0]


def _makes_one_tree(entry: Entry) -> bool:
    trees = 0
    for _, count in entry.template:
        if not -len(entry.children) <= count <= trees:
            return False
        trees += 1 - max(count, 0)
    return trees <= 1
