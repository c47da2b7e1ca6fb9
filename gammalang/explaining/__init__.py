"""Why a rule matched, and why it did not.

The kernel keeps no single matches, so running costs nothing for this. `history` runs a module again and notes when each
segment came and went, and which rules matched where. `chart` then matches one rule at one place and moment, in Python;
`paths` reads single matches off its forest, and `dead_ends` finds where a failed attempt stopped.
"""
