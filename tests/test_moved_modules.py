from importlib import import_module

import pytest

from platefem.released import moved_modules


def test_every_released_module_gives_the_names_of_the_one_that_took_its_place():
    for old, new in moved_modules().items():
        there = import_module(new)
        own = [n for n, v in vars(there).items() if getattr(v, "__module__", "") == new]
        for name in (name for name in own if not name.startswith("_")):
            assert getattr(import_module(old), name) is getattr(there, name), (old, name)


def test_a_module_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("platefem.analysis.nothing")
    with pytest.raises(ImportError):
        from platefem.design.slabs import nothing  # noqa: F401
