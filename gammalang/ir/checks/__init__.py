"""Mistakes that leave a module valid, but keep it from doing what was meant. Every compile looks for them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from gammalang.collector import collection_paused
from gammalang.errors import Diagnostic, Location
from gammalang.ir.checks.conflicts import negated_writes, undoing
from gammalang.ir.checks.geometry import impossible
from gammalang.ir.checks.labels import unprovided
from gammalang.ir.checks.redundancy import duplicates, idle_rules, unused
from gammalang.ir.checks.survey import Survey
from gammalang.ir.lowering import in_order
from gammalang.ir.program import Program

MOST_OF_A_KIND = 100


def check(program: Program) -> list[Diagnostic]:
    """All the warnings for a program, those from lowering included, file by file and from the top down."""
    found, unlisted = list(program.warnings), []
    with collection_paused():
        survey = Survey(program)
        for kind in (unprovided, idle_rules, unused, duplicates, impossible, undoing, negated_writes):
            warnings = _once_each(kind(survey))
            found += islice(warnings, MOST_OF_A_KIND)
            if more := next(warnings, None):
                message = f"after {MOST_OF_A_KIND} warnings of one kind, those from {more.location} on are not listed"
                unlisted.append(Diagnostic(message, Location(program.file), "", "warning"))
    return in_order(found) + unlisted


def _once_each(warnings: Iterator[Diagnostic]) -> Iterator[Diagnostic]:
    """A fault in a named pattern is met at each of its uses."""
    seen = set()
    for warning in warnings:
        if warning not in seen:
            seen.add(warning)
            yield warning
