from collections.abc import Iterable, Sequence

DEFINED: int
LABEL: int

class Fault(Exception): ...

class Rules:
    bare: dict[str, int]
    quoted: dict[str, int]
    weights: dict[float, int]
    first_places: list[int]
    flags: bytearray
    start: int
    def __init__(self, most_symbols: int) -> None: ...
    def __len__(self) -> int: ...
    def rule(self, index: int) -> tuple[int, list[int], int]:
        """The left side, the right side and the place."""

def read_notation(rules: Rules, text: str) -> None: ...
def read_rows(rules: Rules, rows: Iterable[tuple[int, Sequence[str]]]) -> None: ...
