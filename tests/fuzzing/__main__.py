"""Build the native code under AddressSanitizer and UBSan, and fuzz it with atheris. Needs Linux, clang and atheris."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from tests.fuzzing import sanitizers, targets

_CHECKS = ["tests", "leaks"]
_TESTS = ["core", "expressions", "fuzzing", "formats", "cfg/test_agreement.py", "fsm"]


def main():
    parser = argparse.ArgumentParser("python -m tests.fuzzing", description=__doc__)
    known = [*_CHECKS, *targets.TARGETS]
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(known)} (default: all)")
    parser.add_argument("--seconds", type=int, default=60, help="for each target (default: 60)")
    parser.add_argument("--replay", metavar="FILE", type=os.path.abspath, help="run a target on an input that it saved")
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    parser.add_argument("--folder", type=Path, default=cache / "gammalang-fuzzing", help="for the build and findings")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(known):
        parser.error(f"there is nothing called {', '.join(sorted(unknown))}")
    copy = arguments.folder.resolve()
    sanitizers.build(copy)
    targets.prepare(copy / "scratch")
    os.chdir(copy / "scratch")
    failed = []
    for name in arguments.names or known:
        print(f"== {name}", flush=True)
        command = [sys.executable, "-m", *_command(name, copy, arguments.seconds, arguments.replay)]
        if subprocess.run(command, env=sanitizers.environment(copy, leaks=name == "leaks")).returncode:
            failed.append(name)
    return f"failed: {', '.join(failed)}" if failed else None


def _command(name, copy, seconds, replay):
    if name == "tests":
        # Capturing by descriptor would swallow a sanitizer's last words.
        return ["pytest", "-q", "--capture=sys", *(copy / "tests" / part for part in _TESTS)]
    if name == "leaks":
        return ["tests.fuzzing.leaks"]
    target, corpus, seeds = targets.TARGETS[name], copy / "corpora" / name, Path("seeds", name)
    for folder in (corpus, seeds):
        folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (seeds / str(number)).write_bytes(seed)
        (corpus / f"recipe-{number}").write_bytes(sanitizers.RECIPE + bytes([number, 0]))
        if target.is_text:
            (corpus / f"seed-{number}").write_bytes(seed)
    flags = [f"-max_total_time={seconds}", f"-artifact_prefix={copy / name}-"]
    return ["tests.fuzzing.guided", name, replay or corpus, *flags]


if __name__ == "__main__":
    sys.exit(main())
