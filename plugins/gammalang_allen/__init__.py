"""The thirteen relations of Allen, "Maintaining Knowledge about Temporal Intervals" (1983).

Exactly one of them holds between any two ranges. Each keeps the range of its first operand, so `p @meets q` looks ahead
and `p @met-by q` looks behind.
"""

from gammalang.plugin import Operator, e1, e2, hookimpl, s1, s2


@hookimpl
def gammalang_operators() -> list[Operator]:
    return [
        Operator("before", e1 < s2, doc="e1 < s2"),
        Operator("after", e2 < s1, doc="e2 < s1"),
        Operator("meets", e1 == s2, doc="e1 = s2"),
        Operator("met-by", e2 == s1, doc="e2 = s1"),
        Operator("overlaps", (s1 < s2) & (s2 < e1) & (e1 < e2), doc="s1 < s2 < e1 < e2"),
        Operator("overlapped-by", (s2 < s1) & (s1 < e2) & (e2 < e1), doc="s2 < s1 < e2 < e1"),
        Operator("starts", (s1 == s2) & (e1 < e2), doc="s1 = s2, e1 < e2"),
        Operator("started-by", (s1 == s2) & (e1 > e2), doc="s1 = s2, e1 > e2"),
        Operator("during", (s1 > s2) & (e1 < e2), doc="s1 > s2, e1 < e2"),
        Operator("contains", (s1 < s2) & (e1 > e2), doc="s1 < s2, e1 > e2"),
        Operator("finishes", (s1 > s2) & (e1 == e2), doc="s1 > s2, e1 = e2"),
        Operator("finished-by", (s1 < s2) & (e1 == e2), doc="s1 < s2, e1 = e2"),
        Operator("equals", (s1 == s2) & (e1 == e2), doc="s1 = s2, e1 = e2"),
    ]
