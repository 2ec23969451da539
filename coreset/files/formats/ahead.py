"""Work on the next blocks on other threads, in calls that are long and do without Python's lock."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import TypeVar

import pyarrow as pa

T = TypeVar("T")

_AHEAD = 3
_PATIENCE = 2  # seconds to wait for a reader that is no longer wanted; a pipe may never answer


def run_ahead(tasks: Iterable[Callable[[], Callable[[], T]]]) -> Generator[T, None, None]:
    """Each task's result in turn, while the next few run.

    A task has two stages, and the first returns the second. The caller keeps a core to itself, and
    takes on first stages whenever it would soon have to wait.
    """
    running: deque[Future[T]] = deque()
    with ThreadPoolExecutor(max(1, min(_AHEAD, pa.cpu_count() - 1))) as pool:
        for task in tasks:
            # The oldest result is wanted at once. If the next is not ready either, lend a hand.
            behind = len(running) > 1 and not running[1].done()
            running.append(pool.submit(task()) if behind else pool.submit(_both_stages, task))
            if len(running) > _AHEAD:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def _both_stages(task: Callable[[], Callable[[], T]]) -> T:
    return task()()


def read_ahead(items: Iterable[T]) -> Generator[T, None, None]:
    """The same items, and the same error after them, each made while the one before is in use."""
    made: SimpleQueue[list[T] | BaseException] = SimpleQueue()  # an empty list ends them
    room, unwanted = threading.Semaphore(0), threading.Event()

    def make() -> None:
        try:
            for item in items:
                made.put([item])
                room.acquire()
                if unwanted.is_set():
                    break
            made.put([])
        except BaseException as error:
            made.put(error)

    thread = threading.Thread(target=make, daemon=True)
    thread.start()
    try:
        while result := made.get():
            if isinstance(result, BaseException):
                raise result
            room.release()
            yield result.pop()
    finally:
        unwanted.set()
        room.release()
        thread.join(_PATIENCE)
