"""Ten times the segments in one document should take about ten times as long."""

import gammalang
from tests.benchmarks.measure import Row, best_time, times
from tests.core.long_documents import CASES

SIZE = 200_000


def rows(every_case=False):
    results = []
    for pattern, make_space in CASES:
        module = gammalang.compile_source(f"rule r: {pattern};")
        spaces = make_space(SIZE // 10), make_space(SIZE)
        small, large = (best_time(lambda m=module, s=space: m.apply(s), 5) for space in spaces)
        results.append((large / small, large, small, pattern))
    chosen = {f"median of {len(CASES)} rules, ": sorted(results)[len(CASES) // 2], "worst, ": max(results)}.items()
    for which, (growth, large, small, pattern) in [("", result) for result in results] if every_case else chosen:
        work = f"One document of size {SIZE:,}: {which}"
        peer = f"size {SIZE // 10:,}, {small * 1000:.0f} ms"
        shown = pattern.replace("|", "\\|")
        yield Row(f"{work}`{shown}`", f"{large * 1000:.0f} ms", peer, times(growth), "at most 15×", growth <= 15)
