"""Put tables together on a thread of their own, while the workers go on estimating."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self, TypeVar

Result = TypeVar("Result")


class BackgroundWriter:
    """Does its jobs in order. Leaving waits for them, and raises the first one's failure."""

    def __init__(self, alongside: bool) -> None:
        self._alongside = alongside
        self._thread = ThreadPoolExecutor(1)
        self._jobs: list[Future[Any]] = []

    def submit(self, job: Callable[[], Result]) -> Future[Result]:
        for earlier in self._jobs:
            if earlier.done():
                earlier.result()
        self._jobs.append(future := self._thread.submit(job))
        if not self._alongside:
            future.result()
        return future

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            for job in self._jobs if kind is None else []:
                job.result()
        finally:  # nothing may still be writing once the folder is released
            self._thread.shutdown(cancel_futures=True)
