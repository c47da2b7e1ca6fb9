from array import array

from gammalang_cfg._rules import Rules

def renumber(rules: Rules, numbers: array[int]) -> None:
    """Put `numbers[symbol]` for each symbol."""

def first_rule_not_strict(rules: Rules, nonterminals: int) -> int | None: ...
def pack_rules(
    rules: Rules, symbol_count: int
) -> tuple[dict[str, bytes], int, tuple[int, int] | None, tuple[int, int] | None]:
    """The arrays, the number of distinct rules, and the first rule that repeats another, with that other one.

    That pair comes twice: for weighted rules with equal weights, and for those with different ones.
    """
