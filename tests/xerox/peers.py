"""Random expressions, and what foma and hfst-xfst make of a script."""

import subprocess

from tests.support import tool

SYMBOLS = ["a", "a", "b", "b", "c", "x"]
FLAG_NAMES = "P.f.1 P.f.2 N.f.1 R.f.1 R.f D.f.1 D.f C.f U.f.1 U.f.2 P.g.1 R.g"
FLAGS = [f'"@{flag}@"' for flag in FLAG_NAMES.split()]
MOST_OUTPUTS = 40


def language(random, depth, empty=True):
    """Brackets are often left out, so that precedence is tried too."""
    if depth <= 0 or random.random() < 0.15:
        return random.choice([*SYMBOLS, *SYMBOLS, "?", "?", "{ab}", "%+", '"+N"', *(["0", "[]"] if empty else [])])
    a, b = language(random, depth - 1, empty), language(random, depth - 1, empty)
    forms = ["{} {}", "{} {}", "{} | {}", "{} | {}", "{} & {}", "{} - {}", "{}+", "[{}]+", "\\[{}]", "[{}]^2", "[{}].r"]
    forms += ["[{}]/[{}]", "$ {}", "[{}]^>1", "[{}]^{{1,2}}", "[[{}] & $ {}]"]
    if empty:
        forms += ["({})", "{}*", "[{}]*", "~{}", "~[{}]", "~$[{}]", "[{}]^<3", "$?[{}]", "$.[{}]", "[{} < {}]"]
    text = random.choice(forms).format(a, b)
    return f"[{text}]" if random.random() < 0.5 else text


def contexts(random):
    def side(edge):
        text = language(random, random.choice([0, 0, 1, 2]))
        return random.choice(["", "", text, text, text, ".#.", edge.format(text), f"[{text} | .#.]"])

    return " , ".join(f"{side('.#. [{}]')} _ {side('[{}] .#.')}" for _ in range(random.choice([1, 1, 1, 2, 3])))


def rule(random):
    arrow = random.choice(["->", "->", "->", "(->)", "@->", "@->", "@>", "->@", ">@", "<-", "(<-)"])

    def mapping():
        source = language(random, random.choice([0, 1, 1, 2]), empty=False)
        target = random.choice(["x", "y", "0", "a", "b a", "[x | y]", "(x)", '"+N"', "?"])
        if "<" in arrow:
            return f"{target} {arrow} {source}"
        if "@" not in arrow and random.random() < 0.2:
            source = random.choice(["[..]", "[..]", f"[. ({source}) .]"])
        return f"{source} {arrow} {random.choice([target] * 7 + ['x ... y', '... y', 'a ...'])}"

    def group():
        text = " , ".join(mapping() for _ in range(random.choice([1, 1, 1, 2])))
        orientation = random.choice(["", "||", "||", "||", "//", "\\\\", "\\/"])
        return f"{text} {orientation} {contexts(random)}" if orientation else text

    return " ,, ".join(group() for _ in range(random.choice([1, 1, 1, 2])))


def relation(random, depth):
    if depth <= 0:
        pair = ":".join(random.choice([*SYMBOLS, "?", "?", "0", "{ab}", "[a|b]"]) for _ in range(2))
        cross = f"[{language(random, 1)} .x. {language(random, 1, empty=False)}]"
        return random.choice([pair, pair, pair, cross, language(random, 1), "?*", f"[{rule(random)}]"])
    a, b = relation(random, depth - 1), relation(random, depth - 1)
    forms = [
        "{} {}",
        "{} {}",
        "{} | {}",
        "[{} .o. {}]",
        "[{} .o. {}]",
        "[{} .O. {}]",
        "{} .P. {}",
        "{} .p. {}",
        "[{}]*",
    ]
    forms += ["[{}].i", "[{}].u", "[{}].l", "[{}].r", "({})", "[{}]^2", "$[{}]", "[{}]/c", "[{} | {} | ?]+"]
    return random.choice(forms).format(a, b)


def flagged(random):
    def part():
        return " ".join(random.sample([*random.choices(FLAGS, k=2), random.choice(["a", "b", "a:b", "c:x"])], 2))

    text = " ".join(f"[{part()} | {part()} | {random.choice(SYMBOLS)}]" for _ in range(random.randint(1, 3)))
    return random.choice([text, f"[{text}]+", f"{text} .o. a -> y"])


KINDS = {
    "languages": lambda random: language(random, 3),
    "relations": lambda random: relation(random, random.choice([1, 2, 2])),
    "rules": rule,
    "restrictions": lambda random: f"{language(random, 1, empty=False)} => {contexts(random)}",
    "flags": flagged,
}


def questions(random, count=24):
    """Pairs of a direction and a word. No expression mentions z or é."""
    letters = ["a", "a", "a", "b", "b", "b", "c", "x", "z", "é", "+N"]
    words = ["".join(random.choices(letters, k=random.choice([1, 1, 2, 2, 3, 3, 4, 5]))) for _ in range(count)]
    return [(random.choice(["down", "down", "up"]), word) for word in dict.fromkeys(words)]


def _answers(command, script, asked, folder):
    path = folder / "peer.xfst"
    lines = "".join(f"echo <>\napply {direction} {word}\n" for direction, word in asked)
    path.write_text(f"{script}\n{lines}echo <>\n", encoding="utf-8")
    # Both tools can run away on endless outputs. A limit on processor time cuts them alike on a busy machine.
    limited = ["sh", "-c", 'ulimit -c 0; ulimit -t 1; ulimit -v 2000000; exec "$@"', "sh", *command, path]
    done = subprocess.run(limited, input=b"", capture_output=True, timeout=120, cwd=folder)
    parts = done.stdout.decode(errors="replace").split("<>\n")[1:-1]
    return [set() if part == "???\n" else set(part.splitlines()) or None for part in parts]


def agreed(script, asked, folder):
    """The questions to which both tools give the same few answers, with those answers."""
    foma = _answers([tool("foma"), "-q", "-f"], script, asked, folder)
    hfst = _answers([tool("hfst-xfst"), "-q", "-F"], script, asked, folder)
    return {
        question: first
        for question, first, second in zip(asked, foma, hfst, strict=False)
        if first is not None and first == second and len(first) <= MOST_OUTPUTS
    }
