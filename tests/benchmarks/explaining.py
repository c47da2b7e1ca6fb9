"""Explaining beside plain running: on a module of a million rules, and on ever longer texts."""

import random
import resource
import time

import gammalang

ROWS = 1_000_000
SOURCE = """
phase find {
  for row in "places.csv" { rule place: (+Place "{row.name}"i); }
  rule amount: (+Amount Digits ("km" or "miles"));
  rule trip: (+Trip Amount Token{0,3} Place) !@met-by "not";
}
keep longest Trip;
"""


def timed(action):
    start = time.process_time()
    result = action()
    return time.process_time() - start, result


def main():
    generator = random.Random(0)
    words = ["".join(generator.choices("abcdefghilmnoprstu", k=generator.randint(4, 9))) for _ in range(200_000)]
    names = [" ".join(generator.choices(words, k=generator.randint(2, 3))) for _ in range(ROWS)]
    module = gammalang.compile_source(SOURCE, tables={"places.csv": ({"name": name} for name in names)})

    def text(sentences):
        forms = ["We drove 12 km to {} today.", "It is 3 leagues from {}.", "Nobody has heard of {} at all."]
        return " ".join(generator.choice(forms).format(generator.choice(names)) for _ in range(sentences))

    for sentences in (10, 1_000, 10_000):
        given = text(sentences)
        running, space = timed(lambda given=given: module.apply(given))
        tracing, explanation = timed(lambda given=given: gammalang.explain(module, given))
        matching, matches = timed(lambda explanation=explanation: list(explanation.matches()))
        asking, answer = timed(lambda explanation=explanation: explanation.why_not("amount"))
        assert explanation.space == space and set(space) <= {each for match in matches for each in match.added}
        assert answer.attempts[0].found.startswith('"leagues"')
        print(
            f"{len(given):>9,} characters, {len(matches):>6,} matches: apply {running:.4f} s, explain {tracing:.2f} s,"
            f" all matches {matching:.2f} s, why not {asking:.2f} s"
        )

    row = next(row for row in range(ROWS // 2, ROWS) if names[row].count(" ") == 2)
    explanation = gammalang.explain(module, f"{text(10)} Go to {names[row].rpartition(' ')[0]} now.")
    for title, options in (("the best row", {}), ("a named row", {"row": names[row]})):
        asking, answer = timed(lambda options=options: explanation.why_not("place", **options))
        assert answer.attempts[0].row.line == row + 1
        print(f"why not, for {title} of {ROWS:,}: {asking:.1f} s")
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB")


if __name__ == "__main__":
    main()
