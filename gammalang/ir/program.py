"""Rules, steps and whole modules, with imports already put in place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from gammalang.errors import Diagnostic, Location
from gammalang.extension.formalisms import Options
from gammalang.ir.patterns import Label, Pattern


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    pattern: Pattern
    location: Location
    doc: str = ""


class Table(Protocol):
    """The rows of a `for` block, read as they are asked for."""

    @property
    def name(self) -> str:
        """The file, as messages name it."""

    @property
    def columns(self) -> Sequence[str]:
        """The columns that the block's templates use."""

    def rows(self) -> Iterator[tuple[int, Sequence[str]]]:
        """The line and cells of each row that `where` picks. No label or quote that they fill in is blank."""


@dataclass(frozen=True, slots=True)
class ForEach:
    table: Table
    rules: tuple[Rule, ...]
    location: Location
    doc: str = ""


@dataclass(frozen=True, slots=True)
class Phase:
    name: str
    """Empty for rules that stand outside any phase."""
    once: bool
    members: tuple[Rule | ForEach, ...]
    location: Location
    doc: str = ""


@dataclass(frozen=True, slots=True)
class KeepLongest:
    labels: tuple[Label, ...]
    location: Location
    doc: str = ""


@dataclass(frozen=True, slots=True)
class Apply:
    component: str
    options: Options
    location: Location
    doc: str = ""


Step = Phase | KeepLongest | Apply


@dataclass(frozen=True, slots=True)
class CompiledBody:
    """What a formalism made of a body."""

    name: str
    formalism: str
    data_version: int
    data: bytes
    location: Location
    doc: str = ""


@dataclass(frozen=True, slots=True)
class Program:
    name: str
    doc: str
    steps: tuple[Step, ...]
    components: tuple[CompiledBody, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    """Those that lowering met. The checks find the rest."""
