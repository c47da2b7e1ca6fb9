"""Arguments that several commands share."""

from __future__ import annotations

import argparse

from gammalang.errors import GammaError, Location
from gammalang.files.encodings import codec_name


def add_module(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("module", metavar="MODULE", help="a .gam file, a .gamc file, or a name such as std.dates")


def add_backend(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--backend",
        metavar="NAME",
        type=_backend,
        default="bimachine",
        help="how to compile a .gam file: bimachine (the default), fst, reference, or a plugin's",
    )


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding", metavar="NAME", type=_encoding, help="the encoding of input that has no byte-order mark"
    )


def module_names(names: list[str]) -> list[str]:
    """Each name once, with the .gam files below a folder in place of it."""
    from pathlib import Path

    modules: list[str] = []
    for name in names:
        if not Path(name).is_dir():
            modules.append(name)
        elif found := sorted(path for path in Path(name).rglob("*.gam") if path.is_file()):
            modules += map(str, found)
        else:
            raise GammaError("this folder has no .gam file", Location(name))
    return list(dict.fromkeys(modules))


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, not {text!r}")
    return int(text)


def wrong_call(error: GammaError) -> argparse.ArgumentTypeError:
    """Turn an error about an option's value into one that exits with 2."""
    return argparse.ArgumentTypeError("\n  ".join(filter(None, [error.message, error.hint])))


def _backend(name: str) -> str:
    if name != "bimachine":
        from gammalang.extension.registry import registry

        try:
            registry().find("backend", name)
        except GammaError as error:
            raise wrong_call(error) from None
    return name


def _encoding(name: str) -> str:
    try:
        return codec_name(name)
    except GammaError as error:
        raise wrong_call(error) from None
