"""How long work says how far it has come, without every function passing a callback along.

A listener belongs to one thread. It abandons the work by raising.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float, str], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Call `listener(share done, activity)` as the work inside this block advances."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(share: float, activity: str) -> None:
    if listener := _listener.get():
        listener(share, activity)


@contextmanager
def stage(index: int, count: int, activity: str) -> Iterator[None]:
    """Make the block's own reports count as part `index` of `count`."""
    outer = _listener.get()

    def relay(share: float, _detail: str) -> None:
        if outer:
            outer((index + share) / count, activity)

    relay(0.0, activity)
    with listening(relay):
        yield
