"""Rules that would take quadratic time if matched naively, each with a space of any size.

Tests check the results against the reference backend, and a benchmark times them.
"""


def row(size):
    """A row of `a`, with a `b` on every third, under one `S`."""
    return [
        (0, "S", size),
        *((at, "a", at + 1) for at in range(size)),
        *((at, "b", at + 1) for at in range(0, size, 3)),
    ]


def overlapping(size):
    return [(0, "S", size + 3), *((at, "a", at + 3) for at in range(size))]


def nested(size):
    return [*((at, "a", 2 * size - at) for at in range(size)), (size - 1, "b", size)]


def seeded(size):
    return [(0, "X", 1), *row(size)]


def sentences(size):
    return [*row(size), *((at, "T", at + 10) for at in range(0, size, 10))]


CASES = [
    ("(+x a < S)", row),
    ("(+x a < b)", overlapping),
    ("S > (+x a)", row),
    ("(+x a > b)", nested),
    ("a > a:-", nested),
    ("(+x a >< a)", overlapping),
    ("(+x a !>< a)", nested),
    ("(+x a !< b)", row),
    ("(+x a !@after S)", row),
    ("(+x a < (a a a))", row),
    ("S > (a (+x a) b)", row),
    ("S > (b a* (+x b))", row),
    ("(+x S || a+)", row),
    ("(+x S !|| (a+ b a b))", row),
    ("(+x a+ || S)", row),
    ("(+x a < a+)", row),
    ("(+x a @before a)", row),
    ("(+x a @before (a a))", row),
    ("a @before (+x b)", row),
    ("(+x a @meets (a* b))", row),
    ("(+x a !@met-by (b a*))", row),
    ("a:- .* b", row),
    ("(+x b a{0,30} b)", row),
    ("(+x $_ a+)", row),
    ("(+x a+ _$)", row),
    ("(b a* (+x b)) <= T", sentences),
    ("X (+X a)", seeded),
    ("(+X X a)", seeded),
    ("(+X X:- a)", seeded),
    ("(+X a) @met-by X", seeded),
    ("(+X a) @met-by (X a?)", seeded),
    ("(+X a @met-by X) < S", seeded),
    ("S > (X (+X a))", seeded),
    ("X (+X a) or (+y S > X) or (+z b @before X)", seeded),
    ("X (+X a); rule s: b @before (+y b) or (+z $_ a .* b) or S > (+w b) a+", seeded),
    ("$_ a:- or (a:- !@met-by a)", row),
]
