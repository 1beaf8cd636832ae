"""Workbooks, read back by openpyxl."""

import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from platefem.errors import ModelError, PlatefemError
from platefem.formats import workbook
from platefem.formats.workbook import Sheet, write_workbook


def written(tmp_path, sheets):
    titles = write_workbook(tmp_path / "relatório.xlsx", sheets)
    book = openpyxl.load_workbook(tmp_path / "relatório.xlsx")
    assert book.sheetnames == titles
    return book


@pytest.mark.parametrize("others", [0, 100])  # many sheets are kept in memory
def test_names_stay_text(tmp_path, others):
    names = ["=1+1", "#N/A", "007", "+A1", "@x", "1e5", "TRUE", " a ", "<&>\n\"'", "Térreo 🏢"]
    names += ["{=1+1}", "http://a.b", "<r><t>a</t></r>"]
    cells = written(tmp_path, [Sheet("a", {"=B1": names}), *[Sheet("b", {})] * others])["a"]["A"]
    assert [cell.value for cell in cells] == ["=B1", *names]
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}


def test_characters_that_xml_forbids_are_spelt_as_excel_does(tmp_path):
    names = ["a\x00b\x1b", "a\rb", "_x0041_"]
    cells = written(tmp_path, {"a": {"name": names}})["a"]["A"][1:]
    assert [unescape(cell.value) for cell in cells] == names
    assert written(tmp_path, {"a": {"name": ["a\udc80"]}})["a"]["A2"].value == "a\ufffd"


def test_numbers_keep_sixteen_digits_and_nan_is_blank(tmp_path):
    columns = {
        "float": np.array([1 / 3, -1e-300, np.nan, np.inf]),
        "mixed": [np.float32(0.5), np.int64(7), None, np.True_],
    }
    assert list(written(tmp_path, {"a": columns})["a"].values)[1:] == [
        (1 / 3, 0.5),
        (-1e-300, 7),
        (None, None),
        ("∞", True),
    ]


def test_layout(tmp_path):
    columns = {"name": ["n" * 30], "count": [3], "kN": [1234.5], "m": [0.00123], "rad": [1e-11]}
    sheet = written(tmp_path, {"a": columns})["a"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:E2")
    assert all(cell.font.bold for cell in sheet[1])
    assert [c.number_format for c in sheet[2]] == ["@", "0", "0.00", "0.000000", "0.000E+00"]
    assert sheet.column_dimensions["A"].width > 30 > sheet.column_dimensions["B"].width


def test_titles_are_legal_and_distinct(tmp_path):
    titles = ["G+Q [kN/m]", "a", "A", "", "'x'", "History", "y" * 40, "y" * 41, "🏢" * 20, "d'a"]
    book = written(tmp_path, [(title, {"n": [n]}) for n, title in enumerate(titles)])
    assert book.sheetnames == [
        *("G+Q kN m", "a", "A (2)", "Sheet", "x", "History (2)"),
        *("y" * 31, "y" * 27 + " (2)", "🏢" * 15, "d'a"),
    ]
    assert [sheet["A2"].value for sheet in book] == list(range(len(titles)))


def test_a_long_table_continues_on_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 5)
    book = written(tmp_path, {"a": {"n": np.arange(11)}})
    assert {sheet.title: [cell.value for cell in sheet["A"]] for sheet in book} == {
        "a": ["n", 0, 1, 2, 3, 4],
        "a (2)": ["n", 5, 6, 7, 8, 9],
        "a (3)": ["n", 10],
    }


def test_empty_books_and_sheets_open(tmp_path):
    assert written(tmp_path, []).sheetnames == ["Sheet"]
    book = written(tmp_path, {"a": {}, "b": {"x": []}})
    assert [list(sheet.values) for sheet in book] == [[], [("x",)]]
    with zipfile.ZipFile(tmp_path / "relatório.xlsx") as archive:
        assert {part.compress_type for part in archive.infolist()} == {zipfile.ZIP_DEFLATED}


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"a": [1], "b": [1, 2]}, "differ in length"),
        ({"a": ["x" * 32_768]}, "32,767 characters"),
        ({"a": ["🏢" * 16_384]}, "32,767 characters"),
        ({str(n): [] for n in range(16_385)}, "16,384 columns"),
    ],
)
def test_what_excel_cannot_hold_is_refused(tmp_path, columns, cause):
    with pytest.raises(ModelError, match=f'sheet "T".*{cause}'):
        write_workbook(tmp_path / "a.xlsx", {"T": columns})
    assert not list(tmp_path.iterdir())


def test_a_failure_half_way_leaves_the_old_file(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "a.xlsx").write_text("old")
    monkeypatch.setattr(workbook, "_write_text", full)
    with pytest.raises(PlatefemError, match="no space left"):
        write_workbook(path, {"a": {"x": [1]}})
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
