"""A copy of the project whose Cython modules are built under AddressSanitizer and UBSan, with coverage."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RECIPE = b"\1"
"""An input that starts so is not given to a target as it is, but says how to damage a seed."""
_FLAGS = [
    *("-shared", "-fPIC", "-O1", "-gline-tables-only", "-w", "-fno-omit-frame-pointer"),
    "-fsanitize=address,undefined,fuzzer-no-link",
    "-fno-sanitize=pointer-overflow",  # it objects to NULL + 0, the end of an empty vector
    "-fno-sanitize-recover=all",
    f"-I{sysconfig.get_path('include')}",
]
_OPTIONS = "allocator_may_return_null=1:quarantine_size_mb=32"


def build(copy):
    """Bring the copy up to date. Only what has changed is compiled again."""
    ignored = shutil.ignore_patterns("*.so", "*.c", "__pycache__")
    for folder in ("gammalang", "plugins", "stdlib", "tests", "docs"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=ignored, dirs_exist_ok=True)
    shutil.copy2(ROOT / "pyproject.toml", copy)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda source: _compile(source, copy), sorted(copy.glob("*/**/*.pyx"))))


def environment(copy, leaks=False):
    import atheris

    return {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(map(str, (copy, copy / "plugins"))),
        "PYTHONMALLOC": "malloc",  # so that reading past the end of a bytes object is seen
        "LD_PRELOAD": f"{atheris.path()}/asan_with_fuzzer.so libstdc++.so.6",
        "ASAN_OPTIONS": f"{_OPTIONS}:{'leak_check_at_exit=0' if leaks else 'detect_leaks=0:malloc_context_size=2'}",
        "UBSAN_OPTIONS": "print_stacktrace=1",
    }


def _compile(source, copy):
    digest = hashlib.sha256(repr([_FLAGS, *map(Path.read_bytes, sorted(_inputs(source, copy, set())))]).encode())
    stamp, translated = source.with_suffix(".built"), source.with_suffix(".c")
    if stamp.exists() and stamp.read_text() == digest.hexdigest():
        return
    print("building", source.relative_to(copy), flush=True)
    cython = [sys.executable, "-m", "cython", "-3", "-Xauto_pickle=False", "-I.", "-Iplugins"]
    subprocess.run([*cython, source, "-o", translated], cwd=copy, check=True)
    library = source.with_suffix(sysconfig.get_config_var("EXT_SUFFIX"))
    subprocess.run(["clang", *_FLAGS, translated, "-o", library], check=True)
    stamp.write_text(digest.hexdigest())


def _inputs(source, copy, found):
    """The file, and all that it cimports or includes."""
    if source.exists() and source not in found:
        found.add(source)
        text = source.read_text(encoding="utf-8")
        _inputs(source.with_suffix(".pxd"), copy, found)
        for name in re.findall(r"^from ([\w.]+) cimport", text, re.MULTILINE):
            for base in (copy, copy / "plugins"):
                _inputs(base / f"{name.replace('.', '/')}.pxd", copy, found)
        for name in re.findall(r'^include "(.+)"', text, re.MULTILINE):
            _inputs(source.parent / name, copy, found)
    return found
