"""Goes past each limit from the command line, under a cap on memory, and times the refusal. Needs Linux."""

import os
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.measure import GIB, size

MEMORY_CAP = 4 * GIB
SECONDS_CAP = 100


class Case(NamedTuple):
    source: str
    words: str
    """What the refusal must say."""
    files: Callable[[], dict[str, str]] = dict
    """If one is called `in.*`, the module is run on it."""
    query: tuple[str, ...] = ()


def doubling(form, count=80):
    return "".join(form.format(n + 1, n) for n in range(count))


def text(word, count):
    return lambda: {"in.txt": word * count}


def alternatives(count):
    return " or ".join(f"w{n}" for n in range(count))


# A binary counter, whose bits are labels on one token: it never repeats, and would settle after 2^20 passes.
COUNTER = "".join(
    f"rule set{bit}: (+B{bit} ({lower}) !|| B{bit}); rule clear{bit}: (B{bit}:- || ({lower})) !|| B20;"
    for bit in range(20)
    for lower in [" || ".join(["(Token !|| B20)", *(f"B{n}" for n in range(bit))])]
) + "rule done: (+B20 {});".format(" || ".join(f"B{n}" for n in range(20)))

QUICK = {
    "brackets": Case(f"rule r: {'(' * 100_000}a{')' * 100_000};", "100 deep"),
    "levels": Case(f"rule r: a{' < a' * 5000};", "200 levels"),
    "count": Case("rule r: (+x a{1001});", "at most 1,000"),
    "items": Case(f"let p0 = a; {doubling('let p{0} = $p{1} $p{1};')} rule r: (+x $p80);", "limit is 1,000,000"),
    "import depth": Case(
        'import "m0.gam";', "50 deep", lambda: {f"m{n}.gam": f'import "m{n + 1}.gam";' for n in range(60)}
    ),
    "import cycle": Case('import "other.gam";', "it.gam", lambda: {"other.gam": 'import "it.gam";'}),
    "condition": Case(
        f'for row in "t.csv" where {"(" * 5000}row.a = "x"{")" * 5000} {{ rule r: (+x "{{row.a}}"); }}',
        "20 deep",
        lambda: {"t.csv": "a\nx\n"},
    ),
    "cell": Case(
        'for row in "t.csv" { rule r: (+x "{row.a}"); }', "131,072", lambda: {"t.csv": f"a\n{'x' * 200_000}\n"}
    ),
    "expression count": Case("rule r: (+x /(a{100}){11}/);", "1,000"),
    "expression groups": Case(f"rule r: (+x /{'(' * 5000}a{')' * 5000}/);", "50"),
    "expression states": Case(f"rule r: (+x /({'ab' * 600}){{1000}}/);", "limit is 1,000,000"),
    "record depth": Case("rule r: (+x Token);", "nested too deeply", lambda: {"in.jsonl": "[" * 100_000}),
    "position": Case(
        "rule r: (+x Token);",
        "64-bit",
        lambda: {"in.jsonl": f'{{"spans": [{{"start": 0, "end": {2**63}, "label": "a"}}]}}'},
    ),
    "label": Case(
        "rule r: (+x Token);",
        "16 MiB",
        lambda: {"in.jsonl": f'{{"spans": [{{"start": 0, "end": 1, "label": "{"a" * 2**24}"}}]}}'},
    ),
    "cycle": Case("rule on: (+A Token !|| A); rule off: A:-;", "never settles", text("a", 1)),
    "xerox brackets": Case(f"xerox x {{ regex {'[' * 6000}a{']' * 6000}; }}", "limit of 5,000"),
    "xerox count": Case("xerox x { regex a^10001; }", "limit of 10,000"),
    "xerox size": Case("xerox x { regex [[a^1000]^100]^1000; }", "limit of 5,000,000 states"),
    "logic nesting": Case(f"logic x {{ alphabet a; forall x: {'not ' * 150}a(x); }}", "100"),
    "logic budget": Case("logic x { alphabet a; budget 5000001; ban <a>; }", "5,000,000 states"),
}
SLOW = {
    "expansion": Case(f"let p0(x) = $x; {doubling('let p{0}(x) = $p{1}($p{1}($x));')}", "200,000"),
    "rule transitions": Case(
        f"let o = {alternatives(100)}; rule r: (+x z {'$o? ' * 400});", "limit of 5,000,000 transitions"
    ),
    "phase transitions": Case(
        f'for row in "t.csv" {{ rule r: (+x "{{row.a}}" ({alternatives(300)}){{10}}); }}',
        "not enough memory",
        lambda: {"t.csv": "a\n" + "".join(f"{n}\n" for n in range(200_000))},
    ),
    "all expressions": Case("".join(f"rule r: (+x /{n}({'ab' * 400}){{1000}}/);" for n in range(6)), "4,000,000"),
    "characters": Case("rule r: (+x Token);", "limit is 100,000,000", text("a ", 50_000_001)),
    "given tokens": Case("rule r: (+x Token);", "25,000,000 segments", text("a ", 26_000_000)),
    "segments": Case("rule r: (+x Token+);", "25,000,000 segments", text("a ", 10_000)),
    "partial matches": Case(
        "rule r: (+x Token+ @meets Digits);", "20,000,000 partial", lambda: {"in.txt": "a " * 10_000 + "1"}
    ),
    "many matches": Case(
        'for row in "t.csv" { rule r: (+x "{row.a}"); }',
        "20,000,000 partial",
        lambda: {"t.csv": "a\n" + "a\n" * 200_000, "in.txt": "a " * 10_000},
    ),
    "expression matches": Case("rule r: (+x /.+/);", "25,000,000 segments", text("a ", 10_000)),
    "passes": Case(COUNTER, "limit of 100,100 passes", text("a", 1)),
    "xerox blow-up": Case("xerox x { regex ?* a ?^40; }", "limit of 5,000,000 states"),
    "xerox calls": Case(
        f"xerox x {{ define F0(X) X; {doubling('define F{0}(X) F{1}(F{1}(X));')} regex F80(a); }}", "10,000 function"
    ),
    "logic states": Case(f"logic x {{ alphabet a b; ban <a{'?' * 40}b>; }}", "100,000 states"),
    "cfg steps": Case("cfg x { S -> S S | 'a' }", "50,000,000 steps", query=("x", "count", "a " * 3000)),
    "tree nodes": Case(
        "trees x { bottom-up to t; t: _; t: A[t] -> A[x1 x1]; }",
        "2,000,000 nodes",
        query=("x", f"{'A[' * 40}a{']' * 40}"),
    ),
}


class Refusal(NamedTuple):
    status: int
    message: str
    seconds: float
    memory: int


def attempt(case, folder):
    files = {"it.gam": case.source, **case.files()}
    for name, content in files.items():
        (folder / name).write_text(content, encoding="utf-8")
    inputs = [name for name in files if name.startswith("in.")]
    del files, content
    command = ["query", "it.gam", *case.query] if case.query else ["run" if inputs else "build", "it.gam", *inputs]
    with subprocess.Popen(
        [sys.executable, "-m", "gammalang", *command],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as child:
        resource.prlimit(child.pid, resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
        resource.prlimit(child.pid, resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))
        message = child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
    return Refusal(os.waitstatus_to_exitcode(status), message, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)


def main():
    cases = QUICK | SLOW
    print("| case | CPU time | peak memory | refusal |\n|---|---|---|---|")
    for name in sys.argv[1:] or cases:
        with tempfile.TemporaryDirectory() as folder:
            status, message, seconds, memory = attempt(cases[name], Path(folder))
        found = re.search(f".*error: .*{cases[name].words}.*", message)
        said = found[0] if found and status == 1 else f"**unexpected**: status {status}, {message[-150:]!r}"
        print(f"| {name} | {seconds:.1f} s | {size(memory)} | {said[:200]} |", flush=True)


if __name__ == "__main__":
    main()
