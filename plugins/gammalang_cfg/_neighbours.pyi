from gammalang_cfg._rules import Rules

def neighbours(rules: Rules, flags: bytes | bytearray, nonterminals: int) -> bytes:
    """Two sets for each nonterminal: before it, and after it."""
