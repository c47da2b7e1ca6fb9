"""Deterministic bottom-up and top-down tree acceptors and transducers. See docs/trees.md."""

from importlib import import_module
from typing import TYPE_CHECKING

from gammalang.plugin import Body, Component, Formalism, hookimpl

if TYPE_CHECKING:
    from gammalang_trees.machines import TreeAcceptor, TreeTransducer
    from gammalang_trees.tree import Tree

__all__ = ["Tree", "TreeAcceptor", "TreeTransducer"]


class _Trees(Formalism):
    name = "trees"
    doc = "Bottom-up and top-down acceptors and transducers over trees."

    def compile(self, body: Body) -> bytes:
        from gammalang_trees.compiler import compile_machine

        return compile_machine(body)

    def load(self, name: str, data: memoryview, version: int) -> Component:
        from gammalang_trees.machines import load_machine

        return load_machine(name, data)


@hookimpl
def gammalang_formalisms() -> list[Formalism]:
    return [_Trees()]


def __getattr__(name: str) -> object:
    # Every plugin is imported when any is looked for, so the classes wait until they are used.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{'tree' if name == 'Tree' else 'machines'}"), name)
