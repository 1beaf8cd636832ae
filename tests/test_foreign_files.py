"""The files of ETABS and SAFE, and SAP2000's binary ones, are named for what they are."""

import pytest
from openpyxl import Workbook
from typer.testing import CliRunner

from platefem import load, read_sap2000
from platefem.cli import app
from platefem.errors import ModelError

ETABS = (
    '$ File a.e2k saved 1/2/2024\r\n\r\n$ PROGRAM INFORMATION\r\n  PROGRAM  "ETABS"  VERSION "21"'
)
TABLES = 'File a\n\nTABLE:  "PROGRAM CONTROL"\n   ProgramName={}   Version=16\nEND TABLE DATA\n'
FILES = [
    ("a.e2k", ETABS.encode(), "an ETABS text file"),
    ("a.E2K", b"anything", "an ETABS text file"),
    ("a.s2k", ETABS.encode("utf-16"), "an ETABS text file"),
    ("a.toml", ETABS.encode(), "an ETABS text file"),
    ("a.f2k", TABLES.format('"SAFE 2016"').encode(), "a SAFE text file"),
    ("a.s2k", b"\n" * 70_000 + TABLES.format("SAFE").encode(), "a SAFE text file"),
    ("a.EDB", b"\1\2", "an ETABS binary file"),
    ("a.fdb", b"\1\2", "a SAFE binary file"),
    ("a.sdb", b"\1\2", "a SAP2000 binary file"),
    ("a.txt", b"\7\0\0\0SAP2000\1\2", "a SAP2000 binary file"),
]


@pytest.mark.parametrize("read", [load, read_sap2000])
@pytest.mark.parametrize(("name", "content", "what"), FILES, ids=range(len(FILES)))
def test_by_suffix_or_by_content(tmp_path, read, name, content, what):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ModelError, match=f"{name}: it is {what}"):
        read(tmp_path / name)


@pytest.mark.parametrize(
    "command",
    [
        *("run", "design", "hand", "compare", "converge", "mesh", "import"),
        *("report --out r", "export --out m.py", "verify v.csv", "sweep --vary title=a,b"),
    ],
)
@pytest.mark.parametrize(("name", "program"), [("a.e2k", "an ETABS"), ("a.sdb", "a SAP2000")])
def test_every_command_says_so(tmp_path, monkeypatch, command, name, program):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(ETABS)
    verb, *rest = command.split()
    result = CliRunner().invoke(app, [verb, name, *rest])
    assert result.exit_code == 2
    assert f"it is {program}" in " ".join(result.stderr.split())


def test_a_workbook_of_etabs(tmp_path):
    book = Workbook()
    for row in (["TABLE:  Program Control"], ["ProgramName", "Version"], ["ETABS", "21.0.0"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ModelError, match="it is an ETABS export"):
        read_sap2000(tmp_path / "a.xlsx")


def test_sap2000s_text_under_another_name(tmp_path):
    (tmp_path / "a.txt").write_text(TABLES.format("SAP2000"))
    with pytest.raises(ModelError, match="it is a SAP2000 text file"):
        load(tmp_path / "a.txt")
