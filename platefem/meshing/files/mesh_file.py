"""The nodes, cells and physical groups of a Gmsh .msh or .geo file."""

import codecs
import json
import re
import subprocess
import sys
import tempfile
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from platefem.arrays import Floats, Ints, norm
from platefem.errors import ModelError
from platefem.meshing.files.msh_checks import check_sections
from platefem.meshing.gmsh_session import import_gmsh
from platefem.meshing.mesh import vector_areas
from platefem.meshing.sizes.budget import available_memory, require_memory
from platefem.model import Analysis

MESH_LIMIT, SCRIPT_LIMIT = 200 * 2**20, 20 * 2**20
_BYTES_PER_CELL = 40_000  # more than solving takes, so that fewer cells surely fit
_NAMES_A_FILE = re.compile(r"\b(Include|Merge|ShapeFromFile|ListFromFile|CurrentDir\w*)\b")


class Group(NamedTuple):
    dimension: int
    number: int
    name: str
    rows: Ints  # the corners of its points, lines or cells


@dataclass(frozen=True, eq=False)
class MeshFile:
    path: Path
    points: Floats
    cells: Ints
    groups: tuple[Group, ...]
    has_volumes: bool


def is_script(path: Path) -> bool:
    return path.suffix.lower() == ".geo"


def read_mesh_file(path: Path, analysis: Analysis, allow_geo: bool) -> MeshFile:
    if not path.is_file():
        raise ModelError("it is not a file" if path.exists() else f"there is no file {path}")
    if not is_script(path):
        return _through_gmsh(path, None) or _unreadable("it holds no mesh")
    if not allow_geo:
        raise ModelError(
            "a .geo file is a script, which can run any command on this computer. If you trust "
            "it, pass --allow-geo (allow_geo=True in Python); or give a .msh file"
        )
    size = analysis.mesh_size
    script = {"size": size, "quads": analysis.cell_shape == "quad"}
    found = _through_gmsh(path, script | {"most": available_memory() / _BYTES_PER_CELL})
    if not found and size:
        coarse = _through_gmsh(path, script | {"size": None, "most": 0}) or _unreadable("no mesh")
        area = float(norm(vector_areas(coarse.points, coarse.cells)).sum())
        unknowns = min(6 * (area / size + float(norm(np.ptp(coarse.points, axis=0)))) / size, 1e200)
        require_memory(size, unknowns, unknowns)
        found = _through_gmsh(path, script | {"most": np.inf})
    return found or _unreadable("it gives no mesh")


def _unreadable(cause: str) -> MeshFile:
    raise ModelError(f"Gmsh cannot read it: {cause}")


def _through_gmsh(path: Path, script: dict[str, Any] | None) -> MeshFile | None:
    """None if the script asks for a mesh that may be too fine."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if script:
            request = script | {"path": str(_readable_script(path, folder / "script.geo"))}
        else:
            request = _checked_copy(path, folder / "mesh.msh")
        (folder / "request.json").write_text(json.dumps(request))
        reader = [sys.executable, "-P", str(Path(__file__).with_name("gmsh_reader.py")), name]
        subprocess.run(reader, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        if not (folder / "answer.json").exists():
            import_gmsh()
            return _unreadable("the script stops Gmsh (by Exit?)" if script else "it is damaged")
        answer = json.loads((folder / "answer.json").read_text())
        if "error" in answer:
            return _unreadable(answer["error"].replace(request["path"], path.name).strip())
        if "too_fine" in answer:
            return None
        with np.load(folder / "arrays.npz") as arrays:
            groups = tuple(
                Group(dimension, number, unicodedata.normalize("NFC", label), arrays[f"group{i}"])
                for i, (dimension, number, label) in enumerate(answer["groups"])
            )
            points, cells = arrays["points"], arrays["cells"]
    if not len(points):
        raise ModelError("it holds no mesh")
    if not (abs(points) < 1e9).all():
        raise ModelError("a coordinate is not a number, or is beyond 1e9 m")
    return MeshFile(path, points, cells, groups, answer["has_volumes"])


def _content(path: Path, limit: int) -> bytes:
    try:
        if path.stat().st_size > limit:
            raise ModelError(f"the file is larger than the limit of {limit // 2**20} MB")
        return path.read_bytes()
    except OSError as error:
        raise ModelError(f"it cannot be read: {(error.strerror or str(error)).lower()}") from None


def _unmarked(data: bytes) -> bytes:
    """With no byte-order mark, and UTF-16 turned into UTF-8."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    elif b"\0" in data[:2]:
        data = data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def _text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _readable_script(path: Path, copy: Path) -> Path:
    """The script itself if Gmsh can read it, since it finds other files from its own folder."""
    data = _content(path, SCRIPT_LIMIT)
    text = re.sub(r"\r(?!\n)", "\n", _text(_unmarked(data)))
    if text.encode() == data:
        return path.absolute()
    if not _NAMES_A_FILE.search(re.sub(r"//.*", "", text)):
        copy.write_bytes(text.encode())
        return copy
    if re.sub(r"//.*", "", text).encode() == re.sub(
        rb"//.*", b"", data.removeprefix(codecs.BOM_UTF8)
    ):
        return path.absolute()
    raise ModelError("Gmsh reads only UTF-8 in a script that names other files: save it as UTF-8")


def _checked_copy(path: Path, copy: Path) -> dict[str, Any]:
    """Gmsh runs as a script any file it does not recognise, and a NAME.opt beside any file."""
    data = _unmarked(_content(path, MESH_LIMIT)).lstrip()
    data = re.sub(rb"(?s)\A\$Comments\s.*?\$EndComments\s*", b"", data, count=1)
    header = re.match(rb"\$MeshFormat\s+([24](?:\.\d)?)\s+([01])\s", data)
    if not header:
        raise ModelError("it is not a Gmsh mesh of format 2 or 4, which starts with $MeshFormat")
    version, is_binary = float(header[1]), header[2] == b"1"
    if not is_binary:
        lines = (line.strip() for line in _text(data).replace("\r", "\n").split("\n"))
        data = "".join(f"{line}\n" for line in lines if line).encode()
    if b"$EndElements" not in data:
        raise ModelError("it is cut short or holds no elements: $EndElements is missing")
    check_sections(data, version, is_binary)
    copy.write_bytes(data)
    return {"path": str(copy), "version": int(version)}
