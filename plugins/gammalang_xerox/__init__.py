"""The `xerox` formalism: scripts of xfst, foma and HFST, and lexc lexicons. See docs/xerox.md."""

from gammalang.plugin import Body, Component, Formalism, hookimpl


class Xerox(Formalism):
    name = "xerox"
    doc = "replace rules, lexicons and the finite-state calculus, in the notation of xfst and foma"

    def body_end(self, text: str, start: int) -> int:
        from gammalang_xerox.statements import body_end

        return body_end(text, start)

    def compile(self, body: Body) -> bytes:
        from gammalang_xerox.script import compile_script

        return compile_script(body).save()

    def load(self, name: str, data: memoryview, version: int) -> Component:
        from gammalang_fsm import Network

        return Network(name, data)


@hookimpl
def gammalang_formalisms() -> list[Formalism]:
    return [Xerox()]
