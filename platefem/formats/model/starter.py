"""The commented model that `platefem init` writes."""

import os
from importlib.resources import files
from pathlib import Path

from platefem.errors import PlatefemError
from platefem.formats.files.atomic import write_text


def write_starter(path: Path, replace: bool = False) -> None:
    if os.path.isdir(path):  # noqa: PTH112  (Path.is_dir raises on a name that is too long)
        raise PlatefemError(f"{path} is a folder: give a file name, such as {path / 'floor.toml'}")
    if os.path.lexists(path) and not replace:
        raise PlatefemError(f"{path} already exists: give another name, or --force to replace it")
    write_text(path, files(__package__).joinpath("starter.toml").read_text("utf-8"))
