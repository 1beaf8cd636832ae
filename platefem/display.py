"""How objects show in a notebook, and in a repr."""

from collections.abc import Callable, Collection, Mapping
from itertools import islice
from typing import Any, ClassVar

_FEW, _LONGEST = 6, 60


class Displayed:
    """A class that has a view in a notebook. The package's root supplies `_view` from above."""

    _view: ClassVar[Callable[[Any], str]]

    def _repr_html_(self) -> str:
        return Displayed._view(self)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self) if isinstance(self, Mapping) else []


def few(names: Collection[str]) -> str:
    """The first names of any number, for a repr."""
    shown = ", ".join(
        name[:_LONGEST] + "…" * (len(name) > _LONGEST) for name in islice(names, _FEW)
    )
    return shown + f" and {len(names) - _FEW} more" * (len(names) > _FEW)


def counted(counts: Mapping[str, int]) -> str:
    """Such as "1 slab, 4 beams", with nothing of which there is none."""
    return ", ".join(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items() if n)
