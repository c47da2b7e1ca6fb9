"""Under LeakSanitizer: whether the targets leave memory that nothing points to, on good and on damaged inputs."""

import ctypes
import gc
import sys
import warnings
from random import Random

from tests.fuzzing import targets


def run_all(rounds):
    random = Random(rounds)
    for target in targets.TARGETS.values():
        seeds = target.seeds()
        for data in seeds + [target.damage(random, random.choice(seeds), seeds) for _ in range(rounds)]:
            target.run(data)
    gc.collect()


def main():
    warnings.simplefilter("ignore")
    sanitizer = ctypes.CDLL(None)
    # Importing leaks a little, once, so the first round does not count.
    sanitizer["__lsan_disable"]()
    run_all(0)
    sanitizer["__lsan_enable"]()
    run_all(10)
    return sanitizer["__lsan_do_recoverable_leak_check"]()


if __name__ == "__main__":
    sys.exit(main())
