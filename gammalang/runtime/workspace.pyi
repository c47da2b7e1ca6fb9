from gammalang.runtime.expressions import Expressions
from gammalang.runtime.geometry import Operators
from gammalang.runtime.lexicon import Lexicon

class Workspace:
    def __init__(
        self, lexicon: Lexicon, operators: Operators, expressions: Expressions | None, reads_all: bool
    ) -> None: ...
