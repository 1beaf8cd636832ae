"""Output that is written whole or not at all."""

import os
import re
import shutil
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platefem.errors import PlatefemError
from platefem.formats.files.termination import scratch_folder, uninterrupted

# Windows takes these for devices, whatever suffix follows.
_DEVICE = re.compile(
    r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE
)


@contextmanager
def staged_folder(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files replace those in `folder` once all have been written."""
    _require_allowed(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder) as stage:
            yield stage
            _replace_all(stage, folder)
    except OSError as error:
        cause = "it is a file" if folder.is_file() else _cause(error)
        raise PlatefemError(f"cannot write to {folder}: {cause}") from None


@contextmanager
def staged_file(path: Path) -> Iterator[Path]:
    """A scratch file that replaces `path` once it has been written."""
    _require_allowed(path)
    with staged_folder(path.parent) as stage:
        yield stage / path.name


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with staged_file(Path(path)) as file:
        file.write_text(text, encoding="utf-8")


def _replace_all(stage: Path, folder: Path) -> None:
    """If one file cannot be replaced, those before it are put back."""
    names = sorted(path.name for path in stage.iterdir())
    for name in names:
        if (folder / name).is_dir():
            raise PlatefemError(f"cannot write {folder / name}: it is a folder")
    replaced: list[str] = []
    with scratch_folder(stage) as old, uninterrupted():
        for name in names:
            try:
                if os.path.lexists(folder / name):
                    _keep(folder / name, old / name)
                (stage / name).replace(folder / name)
            except OSError as error:
                is_open = isinstance(error, PermissionError) and (folder / name).exists()
                advice = "; if it is open in Excel or another program, close it and run again"
                mixed = ", ".join(_put_back(replaced, old, folder))
                state = f"Only these files are new: {mixed}" if mixed else "No file was changed"
                raise PlatefemError(
                    f"cannot write {folder / name}: {_cause(error)}{advice * is_open}. {state}"
                ) from None
            replaced.append(name)


def _keep(file: Path, copy: Path) -> None:
    if not _is_windows():  # where a link to an open file could not be removed again
        with suppress(OSError, NotImplementedError):
            return os.link(file, copy, follow_symlinks=False)
    shutil.copy2(file, copy, follow_symlinks=False)
    if not copy.is_symlink() and not os.access(copy, os.W_OK):
        copy.chmod(0o600)  # nor could a read-only copy
    return None


def _put_back(names: list[str], old: Path, folder: Path) -> list[str]:
    """Returns those for which that failed."""
    failed = []
    for name in names:
        try:
            if os.path.lexists(old / name):
                (old / name).replace(folder / name)
            else:
                (folder / name).unlink()
        except OSError:
            failed.append(name)
    return failed


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def _is_windows() -> bool:
    system: str = sys.platform
    return system == "win32"


def _require_allowed(path: Path) -> None:
    """Windows would write to a device, to a hidden stream, or under another name."""
    for part in path.parts[bool(path.anchor) :] if _is_windows() else ():
        if _DEVICE.fullmatch(part):
            cause = f'reserves the name "{part}" for a device'
        elif part != ".." and re.search(r'[<>:"|?*]|[. ]$', part):
            cause = f'allows none of <>:"|?* in a name, nor a last dot or space, as in "{part}"'
        else:
            continue
        raise PlatefemError(f"cannot write {path}: Windows {cause}")


def _storable(name: str) -> str:
    """Without its accents where the locale allows none in a file's name."""
    encoding = sys.getfilesystemencoding()
    try:
        name.encode(encoding)
    except UnicodeEncodeError:
        return unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return name


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """A harmless file name for each name, which Windows allows and tells from the others."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        stem = base = re.sub(r"[^\w+-]+", "_", _storable(name))[:40].strip("_") or "unnamed"
        copies = 1
        if _DEVICE.fullmatch(base):
            stem = f"{base}_"
        while stem.casefold() in taken:
            copies += 1
            stem = f"{base}_{copies}"
        stems[name] = stem
        taken.add(stem.casefold())
    return stems
