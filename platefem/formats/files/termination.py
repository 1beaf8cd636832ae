"""Scratch folders that are removed even when the process is told to end."""

import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

_ENDING = [getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")]
_folders: list[Path] = []


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A signal that the program handles or ignores itself is left alone."""
    folder = parent / f".platefem-{uuid4().hex[:8]}"
    taken = _signals_with(signal.SIG_DFL, _ENDING)
    _folders.append(folder)
    try:
        for number in taken:
            signal.signal(number, _end)
        folder.mkdir()
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _folders.remove(folder)
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C, and the signals that end the process, until the block is done."""
    received: list[int] = []
    numbers = _signals_with(_end, _ENDING)
    numbers += _signals_with(signal.default_int_handler, [signal.SIGINT])
    before = {own: signal.signal(own, lambda number, _: received.append(number)) for own in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


def _signals_with(handler: object, numbers: list[int | None]) -> list[int]:
    if threading.current_thread() is not threading.main_thread():  # which alone may set handlers
        return []
    return [number for number in numbers if number and signal.getsignal(number) == handler]


def _end(number: int, frame: object) -> None:
    """Die of the signal, as without a handler: an exception could be caught on its way out."""
    for folder in _folders * 2:  # twice, since another thread may be writing there
        shutil.rmtree(folder, ignore_errors=True)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    raise SystemExit(128 + number)  # the first process of a container survives the signal
