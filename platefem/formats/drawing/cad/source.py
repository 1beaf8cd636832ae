"""Opening a DXF file, however it was saved."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from platefem.errors import ModelError
from platefem.formats.files.text import decoded, read_bytes

SIZE_LIMIT = 50 * 2**20
_SAVE_AGAIN = "save it again from CAD as DXF"


@contextmanager
def quietly() -> Iterator[None]:
    """ezdxf logs every oddity of a file, and Python would print those lines."""
    logger, silence = logging.getLogger("ezdxf"), logging.NullHandler()
    logger.addHandler(silence)
    try:
        yield
    finally:
        logger.removeHandler(silence)


def open_drawing(path: Path) -> tuple[Drawing, int]:
    """The document, and how many of its entities were damaged beyond repair."""
    data = read_bytes(path, SIZE_LIMIT)
    if re.match(rb"AC\d[\d.]{2}", data):
        raise ModelError("it is a DWG file; in CAD, use Save As and choose DXF")
    binary = data.startswith(b"AutoCAD Binary DXF")
    if not binary:
        data = _plain_text(data)
    try:
        if binary:
            document = Drawing.load(binary_tags_loader(data))
            auditor = document.audit()
        else:
            document, auditor = recover.read(io.BytesIO(data), errors="replace")
    except MemoryError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the parser
        cause = str(error).strip()[:100] or "it cannot be parsed"
        raise ModelError(f"it is damaged ({cause}); {_SAVE_AGAIN}") from None
    return document, sum(fix.message.startswith("Deleted") for fix in auditor.fixes)


def _plain_text(data: bytes) -> bytes:
    if b"\0" in data[:4]:
        data = decoded(data).encode()
    data = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = re.sub(rb"(?<![ \t])[ \t]+\n", b"\n", data).lstrip().rstrip(b"\0\x1a \t\n") + b"\n"
    if not re.search(rb"(?m)^[ \t]*0[ \t]*\nSECTION", data[:65536]):
        raise ModelError("it is not a DXF file" if data.strip() else "it is empty")
    # The parser would read half a plan without a word.
    if b"\nEOF" not in data[-4096:]:
        raise ModelError(f"it is cut short: it does not end in EOF; {_SAVE_AGAIN}")
    return data if data.isascii() else _in_declared_encoding(data)


def _in_declared_encoding(data: bytes) -> bytes:
    """Editors and converters change the encoding and leave the header as it was."""
    version = re.search(rb"\$ACADVER\s+1\s+(AC\d+)", data[:65536])
    unicode = bool(version and version[1] >= b"AC1021")
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace").encode() if unicode else data
    if unicode:
        return data
    return re.sub(r"[^\0-\x7f]", lambda c: f"\\U+{min(ord(c[0]), 0xFFFD):04X}", text).encode()
