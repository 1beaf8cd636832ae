"""Every failure that a user can mend ends in one message and exit status 2."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from platefem.cli.console import tell, warn
from platefem.errors import PlatefemError

if TYPE_CHECKING:
    from platefem.model import Model

BAD_INPUT = 2


@contextmanager
def plain_errors() -> Iterator[None]:
    """Wraps the whole of a command."""
    try:
        yield
    except (PlatefemError, MemoryError) as error:
        tell(f"error: {_cause(error)}")
        raise typer.Exit(BAD_INPUT) from None


@contextmanager
def working_on(path: Path, model: Model | None = None) -> Iterator[None]:
    """Name the file in any failure, after the doubtful values that often explain it."""
    try:
        yield
    except (PlatefemError, MemoryError) as error:
        if model is not None:
            from platefem.model.checks.plausibility import doubts

            warn(doubts(model))
        cause = _cause(error).removeprefix(f"{path}: ")
        raise PlatefemError(f"{path}: {cause}") from None


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory: use a larger --mesh-size"
    return str(error)
