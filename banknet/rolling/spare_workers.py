"""Let workers that have run out of tasks help with a long one, such as a new day's checks."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Invitation = Callable[[Callable[[], None]], list[Future[None]]]

# Set by whoever runs the task. It hands a job to each spare worker, if there are any yet.
invitation: ContextVar[Invitation] = ContextVar("invitation", default=lambda job: [])


def shared_map(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`work` of each item, in order. Items are made only as they are taken."""
    numbered, taking = (pair for pair in enumerate(items)), threading.Lock()
    results: dict[int, Result] = {}
    helpers: list[Future[None]] = []

    def do_next() -> bool:
        with taking:
            pair = next(numbered, None)
        if pair is not None:
            results[pair[0]] = work(pair[1])
        return pair is not None

    def help_out() -> None:
        while do_next():
            pass

    try:
        while do_next():
            helpers = helpers or invitation.get()(help_out)
    finally:
        with taking:
            numbered.close()
        started = [helper for helper in helpers if not helper.cancel()]
    for helper in started:
        helper.result()
    return [results[place] for place in range(len(results))]
