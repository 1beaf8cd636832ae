"""Our value for each check of a problem."""

import copy
from collections.abc import Callable
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np

from platefem.analysis.procedures.linear import analyse
from platefem.analysis.results.records import Results
from platefem.classical.grillage.solve import grillage
from platefem.errors import ModelError
from platefem.formats.model.file import read_tables
from platefem.formats.results.document import results_document
from platefem.model import Model
from platefem.model.item import suggestion
from platefem.validation.catalogue import is_bundled
from platefem.validation.paths import assign, follow
from platefem.validation.problem import Check, Problem

# Each takes a model, and whether its .geo scripts may run.
METHODS: dict[str, Callable[[Model, bool], Results]] = {
    "fem": lambda model, allow_geo: analyse(model, allow_geo=allow_geo),
    "grillage": lambda model, allow_geo: grillage(model, allow_geo=allow_geo),
}

_REDUCTIONS: dict[str, Callable[[Any], Any]] = {
    "sum": np.sum,
    "mean": np.mean,
    "max": np.max,
    "min": np.min,
    "largest": lambda values: np.abs(values).max(),
}


class Solver:
    """Solves each variant of a problem's model once, however many checks read it."""

    def __init__(self, path: Path, problem: Problem) -> None:
        self.path, self.problem = path, problem
        self._kept: dict[str, Any] = {}

    def value(self, check: Check) -> float:
        answer = self._called(check) if check.call else self._document(check)
        parts = [factor * _numbers(answer, path) for path, factor in check.read.items()]
        values = np.concatenate(parts)
        if not values.size or (values.size > 1 and not check.reduce):
            raise ModelError(
                f"read finds {values.size} values: it needs one, or several and reduce"
            )
        return check.scale * float(_REDUCTIONS[check.reduce or "sum"](values))

    def _once(self, check: Check, what: object, make: Callable[[], Any]) -> Any:
        key = repr((what, check.method, check.analysis, check.changes))
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def _model(self, check: Check) -> Model:
        given, folder = self.problem.model, self.path.absolute().parent
        if isinstance(given, str):
            try:
                tables, folder = read_tables(folder / given), (folder / given).parent
            except ModelError as error:
                raise ModelError(f"{given}: {error}") from None
        else:
            tables = copy.deepcopy(dict(given or {}))
        tables.setdefault("analysis", {})
        overrides = {f"analysis/{key}": value for key, value in check.analysis.items()}
        for path, value in {**overrides, **check.changes}.items():
            assign(tables, path, copy.deepcopy(value))
        for members in (tables.get("shells"), tables.get("frames")):
            for member in members if isinstance(members, list) else ():
                if isinstance(member, dict) and isinstance(member.get("mesh"), str):
                    member["mesh"] = str(folder / member["mesh"])
        return Model(**tables)

    def _results(self, check: Check) -> Any:
        if check.method not in METHODS:
            raise ModelError(f'unknown method "{check.method}"{suggestion(check.method, METHODS)}')
        solve, trusted = METHODS[check.method], is_bundled(self.path)
        return self._once(check, "results", lambda: solve(self._model(check), trusted))

    def _document(self, check: Check) -> Any:
        return self._once(check, "document", lambda: results_document(self._results(check)))

    def _called(self, check: Check) -> Any:
        def call() -> Any:
            function = _function(check.call or "")
            if check.takes is None:
                return function(**check.arguments)
            root, _, rest = check.takes.partition("/")
            sources = {"model": self._model, "results": self._results}
            if root not in sources:
                raise ModelError(f'takes: unknown start "{root}"{suggestion(root, sources)}')
            return function(*follow(sources[root](check), rest), **check.arguments)

        return self._once(check, (check.call, check.takes, check.arguments), call)


def _function(name: str) -> Any:
    module, _, attribute = name.partition(":")
    if module.split(".")[0] == "platefem":
        try:
            function = attrgetter(attribute)(import_module(module))
        except (ImportError, AttributeError) as error:
            raise ModelError(f'call "{name}": {error}') from None
        if str(getattr(function, "__module__", "")).split(".")[0] == "platefem":
            return function
    raise ModelError(f'call "{name}": only functions of platefem may be called')


def _numbers(answer: Any, path: str) -> Any:
    found = follow(answer, path)
    try:
        return np.array([np.ravel(each) for each in found], float).ravel()
    except (TypeError, ValueError):
        raise ModelError(f'"{path}" does not lead to a number') from None
