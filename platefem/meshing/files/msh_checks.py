"""What Gmsh would misread in a .msh file, or fill the memory for."""

import re
import struct

from platefem.errors import ModelError

_COUNTED = ("PhysicalNames", "Entities", "Nodes", "Elements")


def check_sections(data: bytes, version: float, is_binary: bool) -> None:
    """Text must have one newline after each line, and no blank line."""
    for name in _COUNTED:
        start = data.find(f"\n${name}\n".encode())
        if start < 0:
            continue
        end = data.find(f"$End{name}".encode(), start)
        if end < 0:
            raise ModelError(f"it is cut short or damaged: $End{name} is missing")
        body = data[start + len(name) + 3 : end]
        if is_binary and version >= 4 and name != "PhysicalNames":
            if version > 4 and b"\n4.1 1 8\n\1\0\0\0" in data[:40] and len(body) >= 32:
                counts = struct.unpack_from("<4Q", body)
                _require_room(name, max(counts if name == "Entities" else counts[:2]), body)
            continue
        counts = _integers(body[: body.find(b"\n")])
        _require_room(name, max(counts if name == "Entities" else counts[:2], default=0), body)
        if not is_binary and counts and name != "PhysicalNames":
            _check_text(name, body, counts, version)


def _integers(line: bytes) -> tuple[int, ...]:
    return tuple(int(word[:30]) for word in line[:200].split() if word.isdigit())


def _require_room(name: str, count: int, body: bytes) -> None:
    """Gmsh allocates what a header announces before it reads any of it."""
    if count > len(body):
        raise ModelError(f"it is damaged: ${name} announces {count:,} items in {len(body):,} bytes")


def _check_text(name: str, body: bytes, counts: tuple[int, ...], version: float) -> None:
    if (comma := body.find(b",")) >= 0:
        before = re.split(rb"\s", body[max(comma - 30, 0) : comma])[-1]
        number = (before + body[comma : comma + 30].split()[0]).decode(errors="replace")
        raise ModelError(
            f"${name}: numbers take a decimal point and are parted by spaces, so write "
            f"{number.replace(',', '.')} for {number}"
        )
    if name == "Entities":
        return
    lines_per_item = 2 if name == "Nodes" and version > 4 else 1
    announced = counts[0]
    if version >= 4:
        lines, announced = body.split(b"\n"), 0
        for _ in range(counts[0]):
            block = _integers(lines[announced + 1]) if announced + 1 < len(lines) else ()
            if len(block) != 4:
                return  # laid out in another way, which is for Gmsh to judge
            _require_room(name, block[3], body)
            announced += 1 + lines_per_item * block[3]
    if name == "Elements" and (extra := body.count(b"\n") - 1 - announced) > 0:
        raise ModelError(
            f"$Elements holds {extra} more than it announces, which Gmsh would drop: "
            "correct its count"
        )
