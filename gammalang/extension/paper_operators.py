"""The twenty operators of Roche, "Finite-State Representation of Geometric Transductions", section 4.4."""

from gammalang.extension.operators import Operator, e1, e2, s1, s2

_LEFT = s1 == s2
_RIGHT = e1 == e2
_CROSS_FIRST = (s1 < s2) & (s2 < e1) & (e1 < e2)
_CROSS_NEXT = (s2 < s1) & (s1 < e2) & (e2 < e1)

OPERATORS = (
    Operator("next-to", e1 == s2, "span", signs=(".", "·"), doc="e1 = s2"),
    Operator("following", e1 <= s2, "span", signs=(".*", "·*"), doc="e1 ≤ s2"),
    Operator("aligned", _LEFT & _RIGHT, signs=("||",), doc="s1 = s2, e1 = e2"),
    Operator(
        "strictly-larger",
        (s1 < s2) & (e1 >= e2) | _LEFT & (e1 > e2),
        signs=(">",),
        doc="s1 ≤ s2, e1 ≥ e2, not aligned",
    ),
    Operator("strictly-larger-right-aligned", (s1 < s2) & _RIGHT, signs=(">~|",), doc="s1 < s2, e1 = e2"),
    Operator("strictly-larger-left-aligned", _LEFT & (e1 > e2), signs=(">|~",), doc="s1 = s2, e1 > e2"),
    Operator(
        "strictly-shorter",
        (s1 > s2) & (e1 <= e2) | _LEFT & (e1 < e2),
        signs=("<",),
        doc="s1 ≥ s2, e1 ≤ e2, not aligned",
    ),
    Operator("strictly-shorter-right-aligned", (s1 > s2) & _RIGHT, signs=("<~|",), doc="s1 > s2, e1 = e2"),
    Operator("strictly-shorter-left-aligned", _LEFT & (e1 < e2), signs=("<|~",), doc="s1 = s2, e1 < e2"),
    Operator("larger", (s1 <= s2) & (e1 >= e2), signs=(">=", "≥"), doc="s1 ≤ s2, e1 ≥ e2"),
    Operator("larger-right-aligned", (s1 <= s2) & _RIGHT, signs=(">=~|", "≥~|"), doc="s1 ≤ s2, e1 = e2"),
    Operator("larger-left-aligned", _LEFT & (e1 >= e2), signs=(">=|~", "≥|~"), doc="s1 = s2, e1 ≥ e2"),
    Operator("shorter", (s1 >= s2) & (e1 <= e2), signs=("<=", "≤"), doc="s1 ≥ s2, e1 ≤ e2"),
    Operator("shorter-right-aligned", (s1 >= s2) & _RIGHT, signs=("<=~|", "≤~|"), doc="s1 ≥ s2, e1 = e2"),
    Operator("shorter-left-aligned", _LEFT & (e1 <= e2), signs=("<=|~", "≤|~"), doc="s1 = s2, e1 ≤ e2"),
    Operator("right-aligned", _RIGHT, signs=("~|",), doc="e1 = e2"),
    Operator("left-aligned", _LEFT, signs=("|~",), doc="s1 = s2"),
    Operator("cross", _CROSS_FIRST | _CROSS_NEXT, signs=("><", "×"), doc="cross-first or cross-next"),
    Operator("cross-first", _CROSS_FIRST, signs=(".><", "·×"), doc="s1 < s2 < e1 < e2"),
    Operator("cross-next", _CROSS_NEXT, signs=("><.", "×·"), doc="s2 < s1 < e2 < e1"),
)
