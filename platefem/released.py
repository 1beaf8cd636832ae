"""Modules keep the names that they were released under, wherever they have moved."""

import sys
import tomllib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.resources import files
from importlib.util import find_spec
from types import ModuleType
from typing import Any


@cache
def moved_modules() -> dict[str, str]:
    """From each released name to today's."""
    tables = tomllib.loads(files("platefem").joinpath("released.toml").read_text("utf-8"))
    return {
        f"platefem.{old}.{names[0]}": ".".join(filter(None, ("platefem", new, names[-1])))
        for old, table in tables.items()
        for new, listed in table.items()
        for names in (item.split(":") for item in listed.split())
    }


def forward_names(package: str) -> Callable[[str], Any]:
    """The `__getattr__` of a package that was released as one module."""

    def find(name: str) -> Any:
        if name.startswith("_") or find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(moved_modules()[package]), name)

    return find


class MovedModuleFinder:
    """Python asks it last, for a module that it could not find."""

    @classmethod
    def find_spec(cls, name: str, *_: object) -> ModuleSpec | None:
        if name.startswith("platefem.") and name in moved_modules():
            return ModuleSpec(name, _Alias())
        return None


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(moved_modules()[module.__name__])
