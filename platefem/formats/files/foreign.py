"""Files of SAP2000's sister programs, and its own binary ones, which are named when refused."""

import codecs
import re

from platefem.errors import ModelError

HEAD = 2**16  # bytes that are enough to tell a binary file, or ETABS's text

_BINARY = {".sdb": "SAP2000", ".sbk": "SAP2000", ".bdb": "CSiBridge"}
_BINARY |= {".edb": "ETABS", ".ebk": "ETABS", ".fdb": "SAFE", ".fbk": "SAFE"}
_TEXT = {".e2k": "ETABS", ".$et": "ETABS", ".f2k": "SAFE", ".$sf": "SAFE"}
_AS_TEXT = "File > Export > SAP2000 .s2k Text File"
_IN_TABLES = re.compile(rb'Program ?Name"?[ \t]*=[ \t]*"?(ETABS|SAFE|SAP2000)')
_IN_LINES = re.compile(rb'(?m)^[ \t]*(?:PROGRAM[ \t]+"(ETABS)|(SAFE)[ \t]+"?\d+\.\d)')
_ETABS_HEADING = re.compile(rb"(?m)^\$ (STORIES - IN SEQUENCE|POINT COORDINATES)")
_OTHER_BINARIES = (b"PK\3\4", b"AutoCAD", b"AC1", codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def foreign_error(program: str, form: str) -> ModelError:
    advice = {
        "SAP2000": f"give the .$2k file saved beside it, or use {_AS_TEXT}",
        "ETABS": f"bring the model into SAP2000 and use {_AS_TEXT}, or write a model file",
    }.get(program, "write a model file, or export the plan as DXF for `platefem import`")
    article = "an" if program == "ETABS" else "a"
    return ModelError(f"it is {article} {program} {form}, which platefem does not read; {advice}")


def refuse_binary_suffix(suffix: str) -> None:
    if program := _BINARY.get(suffix.lower()):
        raise foreign_error(program, f"binary file ({suffix.lower()})")


def refuse_foreign(suffix: str, data: bytes) -> None:
    """By what the content says, and failing that by the suffix."""
    head = data[:HEAD].replace(b"\0", b"")  # so that UTF-16 reads as ASCII
    named = _IN_TABLES.search(head) or _IN_TABLES.search(data) or _IN_LINES.search(head)
    if named:
        program = named[named.lastindex or 1].decode()
    else:
        program = "ETABS" if _ETABS_HEADING.search(head) else _TEXT.get(suffix.lower(), "")
    if program in ("ETABS", "SAFE"):
        raise foreign_error(program, f"text file ({'.e2k' if program == 'ETABS' else '.f2k'})")
    is_binary = re.search(rb"[\1-\x08]", head[:256]) and not data.startswith(_OTHER_BINARIES)
    if is_binary and (named := re.search(rb"SAP2000|ETABS|SAFE|CSiBridge", head[:256])):
        raise foreign_error(named[0].decode(), "binary file")
