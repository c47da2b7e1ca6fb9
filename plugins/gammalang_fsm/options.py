"""Checks of the options that `apply`, `test` and `gammalang query` hand to a network."""

from __future__ import annotations

from collections.abc import Sequence

from gammalang.plugin import GammaError, Options, did_you_mean
from gammalang_fsm.lookup import check_count


def allow(options: Options, known: Sequence[str]) -> None:
    for name in options:
        if name not in known:
            listed = f"the options are {', '.join(known)}" if known else "this takes no options"
            raise GammaError(f"there is no option '{name}'", hint=did_you_mean(name, known) or listed)


def count(options: Options, name: str) -> int | None:
    value = options.get(name)
    return check_count(name, int(value) if isinstance(value, str) and value.isdecimal() and len(value) < 19 else value)


def switch(options: Options, name: str) -> bool:
    value = options.get(name, False)
    if not isinstance(value, bool):
        raise GammaError(f"the option '{name}' takes no value")
    return value


def text(options: Options, name: str, default: str) -> str:
    value = options.get(name, default)
    if not isinstance(value, str) or (name in options and not value):
        raise GammaError(f"the option '{name}' takes one label, as in {name}=Word")
    return value


def labels(options: Options, name: str) -> tuple[str, ...] | None:
    value = options.get(name)
    if value is None or isinstance(value, tuple):
        return value
    return (text(options, name, ""),)
