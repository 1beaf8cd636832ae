"""The points that a sweep has finished, a line each, so that it can resume."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platefem.convergence.sweep.worker import Outcome, version
from platefem.errors import PlatefemError

_OPENING = b'{"journal": "platefem sweep"'


def fingerprint(tables: str) -> str:
    """Of a model in JSON and of the mesh files that it names."""
    digest, model = hashlib.sha256(tables.encode()), json.loads(tables)
    for member in (*model.get("shells", ()), *model.get("frames", ())):
        if member.get("mesh") and Path(member["mesh"]).is_file():
            with suppress(OSError), Path(member["mesh"]).open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


class Journal:
    """`solved` holds the earlier outcomes by fingerprint. A failure is tried again."""

    def __init__(self, path: Path, model: str, restart: bool) -> None:
        self.path = path
        self.solved: dict[str, Outcome] = {}
        header = {"journal": "platefem sweep", "version": version(), "model": fingerprint(model)}
        with self._plain_errors():
            path.parent.mkdir(parents=True, exist_ok=True)
            content = path.read_bytes() if path.exists() else b""
            if content[: len(_OPENING)] != _OPENING[: len(content)]:
                raise PlatefemError(f"{path} is not the journal of a sweep; move it away")
            *lines, torn = content.split(b"\n")
            if restart or not lines:
                path.write_bytes(json.dumps(header).encode() + b"\n")
                return
            self._require_same(_entry(lines[0]), header)
            os.truncate(path, len(content) - len(torn))
        for entry in map(_entry, lines[1:]):
            key, outcome = entry.get("point"), entry.get("outcome")
            if entry.get("check") == _check(key, outcome) and "error" not in entry["outcome"]:
                self.solved[entry["point"]] = entry["outcome"]

    def add(self, key: str, outcome: Outcome) -> None:
        entry = {"point": key, "check": _check(key, outcome), "outcome": outcome}
        with self._plain_errors(), self.path.open("ab") as file:
            file.write(json.dumps(entry).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())

    def _require_same(self, found: Outcome, header: Outcome) -> None:
        for key, other in (("version", "version of platefem"), ("model", "state of the model")):
            if found.get(key) != header[key]:
                raise PlatefemError(
                    f"{self.path} was written for another {other}; "
                    "discard it with --restart, or write elsewhere"
                )

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            raise PlatefemError(f"cannot write to {self.path}: {cause}") from None


def _check(key: object, outcome: object) -> str:
    return hashlib.sha256(json.dumps([key, outcome]).encode()).hexdigest()[:16]


def _entry(line: bytes) -> Outcome:
    """A damaged line is empty, so its point is solved again."""
    try:
        entry = json.loads(line)
    except ValueError:
        return {}
    return entry if isinstance(entry, dict) else {}
