"""The points of a sweep: a model with some of its values, named by paths, replaced."""

import copy
import itertools
import json
import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any, Protocol

from platefem.analysis.results.records import Results
from platefem.convergence.sweep.values import MAX_POINTS, parse_values
from platefem.errors import ModelError
from platefem.model import Model
from platefem.model.item import Item, suggestion

Place = tuple[str | int, ...]


@dataclass(frozen=True)
class Variant:
    """`settings` are in kN and m. `tables` is the model as JSON, or empty if it is `refused`."""

    settings: dict[str, Any]
    tables: str
    refused: str = ""


class Variable(Protocol):
    """A source other than a `Model` that can be swept. Workers get each point as JSON."""

    def variants(self, vary: Mapping[str, str | Iterable[Any]]) -> list[Variant]: ...

    def as_json(self) -> str: ...

    @classmethod
    def from_json(cls, text: str) -> "Variable": ...

    def analyse(self) -> Results: ...


def axes_of(vary: Mapping[str, str | Iterable[Any]]) -> dict[str, list[Any]]:
    """The values of each path."""
    axes = {path: _values(path, values) for path, values in vary.items()}
    if (count := math.prod(map(len, axes.values()))) > MAX_POINTS:
        raise ModelError(f"the sweep has {count:,} points, over the limit of {MAX_POINTS:,}")
    return axes


def variants(model: Model, vary: Mapping[str, str | Iterable[Any]]) -> list[Variant]:
    """Every combination of the values, the last path changing fastest."""
    whole = _dump(model)
    places = {path: _places(whole, path) for path in vary}
    require_distinct(places)
    axes = axes_of(vary)
    base = _dump(_yielding_to(model, places), exclude_unset=True)
    shown, built = copy.deepcopy(axes), []
    for picks in itertools.product(*(range(len(values)) for values in axes.values())):
        picked, tables = dict(zip(axes, picks, strict=True)), copy.deepcopy(base)
        for path, i in picked.items():
            for place in places[path]:
                _put(tables, whole, place, axes[path][i])
        try:
            changed = Model(**tables)
        except ModelError as error:
            built.append((picked, "", str(error)))
            continue
        converted = _dump(changed)
        for path, i in picked.items():
            shown[path][i] = _get(converted, places[path][0], axes[path][i])
        built.append((picked, json.dumps(_dump(changed, exclude_unset=True)), ""))
    if all(refused for _, _, refused in built):
        raise ModelError(f"no point of the sweep is a valid model: {built[0][2]}")
    return [Variant({p: shown[p][i] for p, i in picked.items()}, *rest) for picked, *rest in built]


def _dump(item: Item, exclude_unset: bool = False) -> dict[str, Any]:
    return item.model_dump(mode="json", by_alias=True, exclude_unset=exclude_unset, warnings=False)


def _values(path: str, given: str | Iterable[Any]) -> list[Any]:
    def plain(value: Any) -> Any:
        return _dump(value, exclude_unset=True) if isinstance(value, Item) else value.tolist()

    try:
        values = parse_values(given) if isinstance(given, str) else list(given)
        values = json.loads(json.dumps(values, default=plain, allow_nan=False))
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    except (TypeError, ValueError, AttributeError):
        raise ModelError(f"{path}: expected a list of finite numbers, text or tables") from None
    if not values:
        raise ModelError(f"{path}: give at least one value")
    return list(values)


def _yielding_to(model: Model, places: dict[str, list[Place]]) -> Model:
    """An element stands for a theory and a cell shape, so whichever varies displaces the other."""
    varied = {place[-1] for own in places.values() for place in own if place[0] == "analysis"}
    analysis = model.analysis
    if "element" in varied:
        if varied & {"theory", "cells"}:
            raise ModelError("an element sets the theory and the cells: vary it or them, not both")
        analysis = analysis.replace(cells=None)
    elif "theory" in varied and analysis.element:
        analysis = analysis.replace(element=None, cells=analysis.cell_shape)
    return model.replace(analysis=analysis)


def _places(whole: dict[str, Any], path: str) -> list[Place]:
    misses: list[tuple[int, str]] = []
    steps = unicodedata.normalize("NFC", path).split(".")
    found = list(_walk(whole, steps, (), misses))
    if not found:
        raise ModelError(f"{path}: {min(misses, key=lambda miss: miss[0])[1]}")
    # "loads.*.area" means the area loads. Any material takes an E, even if it was given by fck.
    given = [place for place in found if _get(whole, place) is not None]
    return found if steps[0] == "materials" else given or found


def _walk(
    node: Any, steps: list[str], place: Place, misses: list[tuple[int, str]]
) -> Iterator[Place]:
    if not steps:
        yield place
        return
    children = _children(node)
    # A name may itself hold dots, so the longest one that exists is taken.
    for count in range(len(steps), 0, -1):
        if (name := ".".join(steps[:count])) in children:
            keys = children[name]
            break
    else:
        count, known = 1, children.items()
        matching = (key for name, own in known if fnmatchcase(name, steps[0]) for key in own)
        keys = list(dict.fromkeys(matching))
    if not keys:
        where = ".".join(map(str, place)) or "the model"
        hint = suggestion(steps[0], children) if children else ""
        misses.append((len(steps), f'{where} has no "{steps[0]}"{hint}'))
    for key in keys:
        yield from _walk(node[key], steps[count:], (*place, key), misses)


def _children(node: Any) -> dict[str, list[str | int]]:
    """The keys that each word stands for. A name wins over a position."""
    if isinstance(node, dict):
        return {key: [key] for key in node}
    children: dict[str, list[str | int]] = {}
    items = list(enumerate(node)) if isinstance(node, list) else []
    for i, item in items:
        if isinstance(item, dict) and item.get("name"):
            children.setdefault(item["name"], []).append(i)
    for i, _ in items:
        children.setdefault(str(i), [i])
    return children


def require_distinct(places: Mapping[str, Sequence[Place]]) -> None:
    for (path, own), (other, others) in itertools.combinations(places.items(), 2):
        if any(a[: len(b)] == b[: len(a)] for a in own for b in others):
            raise ModelError(f"{path} and {other} set the same value")


def _get(node: Any, place: Place, otherwise: Any = None) -> Any:
    try:
        for key in place:
            node = node[key]
    except (LookupError, TypeError):
        return otherwise
    return node


def _put(tables: Any, whole: Any, place: Place, value: Any) -> None:
    for key in place[:-1]:
        whole = whole[key]
        if isinstance(tables, dict) and key not in tables:
            tables[key] = copy.deepcopy(whole)
        tables = tables[key]
    tables[place[-1]] = value
