"""Spreading batches over the cores, in order and in flat memory.

Native work needs only threads. For work in Python each thread drives a process, which on Linux is forked, and so shares
the machine's memory with its parent.
"""

from __future__ import annotations

import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from gammalang.corpus.jobs import Job, Outcome
from gammalang.corpus.sources import Batch
from gammalang.errors import GammaError

_AHEAD = 3
"""How many batches for each worker may be read before their turn to be written comes."""

Work = Callable[[Batch], Outcome]
_Slot = SimpleQueue[Outcome | BaseException]


def in_threads(workers: Sequence[Work], batches: Iterable[Batch]) -> Generator[Outcome, None, None]:
    """Give each batch to the first of the `workers` that is free, and the outcomes in the order of the batches."""
    tasks: SimpleQueue[tuple[Batch, _Slot] | None] = SimpleQueue()
    stopped = threading.Event()

    def serve(work: Work) -> None:
        while (task := tasks.get()) and not stopped.is_set():
            try:
                task[1].put(work(task[0]))
            except BaseException as error:
                task[1].put(error)

    slots: list[_Slot] = []
    try:
        for work in workers:
            try:
                # As daemons, they do not hold up an interrupted process until their batches are done.
                threading.Thread(target=serve, args=(work,), daemon=True).start()
            except RuntimeError as error:
                raise GammaError(f"cannot start {len(workers)} workers: {error}") from None
        for batch in batches:
            slots.append(SimpleQueue())
            tasks.put((batch, slots[-1]))
            while slots and (len(slots) >= _AHEAD * len(workers) or not slots[0].empty()):
                yield _result(slots.pop(0))
        yield from map(_result, slots)
    finally:
        stopped.set()
        for _ in workers:
            tasks.put(None)


def _result(slot: _Slot) -> Outcome:
    result = slot.get()
    if isinstance(result, BaseException):
        raise result
    return result


def in_processes(job: Job, count: int, batches: Iterable[Batch]) -> Generator[Outcome, None, None]:
    import multiprocessing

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


def _asking(connection: Any) -> Work:
    def ask(batch: Batch) -> Outcome:
        try:
            connection.send(batch)
            answer: Outcome | Exception = connection.recv()
        except (EOFError, OSError):
            raise GammaError("a worker process ended before its time; was it out of memory?") from None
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
