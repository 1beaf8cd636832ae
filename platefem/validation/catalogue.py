"""Finding and reading problem files: the bundled ones, and a user's own."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from platefem.errors import ModelError
from platefem.formats.model.file import read_tables
from platefem.model.item import suggestion
from platefem.validation.problem import Problem


def bundled_folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    here = Path(__file__).resolve().parent
    packed = here / "bundled" / "validation"
    return packed if packed.is_dir() else here.parents[1] / "validation"


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder().glob("*.toml"))}


def is_bundled(path: Path) -> bool:
    """Only these may call functions and run .geo scripts."""
    return path.resolve().parent == bundled_folder().resolve()


def read_problem(path: Path) -> Problem:
    try:
        tables = read_tables(path)
        defaults, checks = tables.pop("defaults", {}), tables.get("checks")
        if not isinstance(defaults, dict):
            raise ModelError("defaults: expected a table")
        if isinstance(checks, list):
            tables["checks"] = [_filled(check, defaults) for check in checks]
        problem = Problem(**tables)
        if not is_bundled(path) and any(check.call for check in problem.checks):
            raise ModelError("only a bundled problem may use call")
        for check in problem.checks if is_bundled(path) else ():
            if check.is_disagreement and not check.pin:
                raise ModelError(f"{check.label}: a known disagreement needs a pin")
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    return problem


def _filled(check: Any, defaults: dict[str, Any]) -> Any:
    if not isinstance(check, dict):
        return check
    shared = [key for key in check if isinstance(defaults.get(key), dict) and key != "read"]
    merged = {key: defaults[key] | check[key] for key in shared if isinstance(check[key], dict)}
    return defaults | check | merged


def select(names: Sequence[str] = ()) -> dict[Path, Problem]:
    """By name, group or the path of a file; without any, all the bundled problems."""
    paths = bundled()
    if not paths:
        raise ModelError(f"{bundled_folder()} holds no problem: install platefem again")
    chosen: list[Path] = [] if names else list(paths.values())
    for name in names:
        if name in paths or name.lower().endswith((".toml", ".json")):
            chosen.append(paths.get(name, Path(name)))
            continue
        groups = {path: read_problem(path).group for path in paths.values()}
        if name.lower() not in groups.values():
            known = [*dict.fromkeys(groups.values()), *paths]
            raise ModelError(f'unknown problem or group "{name}"{suggestion(name, known)}')
        chosen += [path for path, group in groups.items() if group == name.lower()]
    problems = {path: read_problem(path) for path in chosen}
    order = list(dict.fromkeys(problem.group for problem in problems.values()))
    return dict(sorted(problems.items(), key=lambda item: order.index(item[1].group)))
