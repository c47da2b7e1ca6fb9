"""Deterministic bottom-up and top-down tree acceptors and transducers. See docs/trees.md."""

from gammalang.plugin import Body, Formalism, hookimpl
from gammalang_trees.machines import TreeAcceptor, TreeTransducer, load_machine
from gammalang_trees.tree import Tree

__all__ = ["Tree", "TreeAcceptor", "TreeTransducer"]


class _Trees(Formalism):
    name = "trees"
    doc = "Bottom-up and top-down acceptors and transducers over trees."

    def compile(self, body: Body) -> bytes:
        from gammalang_trees.compiler import compile_machine

        return compile_machine(body)

    def load(self, name: str, data: memoryview, version: int) -> TreeAcceptor:
        return load_machine(name, data)


@hookimpl
def gammalang_formalisms() -> list[Formalism]:
    return [_Trees()]
