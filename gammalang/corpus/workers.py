"""Spreading work that needs Python over several processes.

A thread drives each process, which on Linux is forked, and so shares the machine's memory with its parent.
"""

from __future__ import annotations

import multiprocessing
import signal
import sys
import warnings
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from pickle import PicklingError
from typing import Any

from gammalang.corpus.jobs import Job, Outcome
from gammalang.corpus.sources import Batch
from gammalang.errors import GammaError
from gammalang.runtime.threads import in_threads


def in_processes(job: Job, count: int, batches: Iterable[Batch]) -> Generator[Outcome, None, None]:
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    processes = []
    ends: list[Any] = []
    try:
        for _ in range(count):
            ours, theirs = context.Pipe()
            ends.append(ours)
            process = context.Process(target=_serve, args=(job, theirs, ends), daemon=True)
            with warnings.catch_warnings():
                # Our other threads only wait, and hold no lock that the child needs.
                warnings.simplefilter("ignore", DeprecationWarning)
                process.start()
            processes.append(process)
            theirs.close()
        yield from in_threads([_asking(end) for end in ends], batches)
    finally:
        for process in processes:
            process.kill()
        for process in processes:
            process.join()


def _asking(connection: Any) -> Callable[[Batch], Outcome]:
    def ask(batch: Batch) -> Outcome:
        try:
            connection.send(batch)
            answer: Outcome | Exception = connection.recv()
        except (EOFError, OSError):
            raise GammaError("a worker process ended before its time; was it out of memory?") from None
        except (PicklingError, TypeError, AttributeError) as error:
            raise GammaError(f"the reader's records cannot be sent to a worker: {error}") from error
        if isinstance(answer, Exception):
            raise answer
        return answer

    return ask


def _serve(job: Job, connection: Any, parents_ends: list[Any]) -> None:
    # The parent answers Ctrl-C. If it dies, its ends close, which this process can see only without its own copies.
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and callable(signal.getsignal(getattr(signal, name))):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    for end in parents_ends:
        end.close()
    with suppress(EOFError, OSError):
        while True:
            batch = connection.recv()
            try:
                answer: Outcome | Exception = job.process(batch)
            except Exception as error:
                answer = error
            connection.send(answer)
