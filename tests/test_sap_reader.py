import contextlib
import io
import math
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platefem.errors import ModelError
from platefem.formats.sap2000.tables import reader, workbook
from platefem.formats.sap2000.tables.reader import NoTablesError, parse_tables, read_tables
from platefem.formats.sap2000.tables.registry import screen
from platefem.formats.sap2000.tables.table import Units

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
JOINTS = "JOINT COORDINATES"
KIP, FOOT, TONNE = 4.4482216152605, 0.3048, 9.80665


def s2k(body, units="KN, m, C"):
    control = f'TABLE:  "PROGRAM CONTROL"\n   CurrUnits="{units}"\n \n'
    return f"File C:\\a.s2k was saved on m/d/yy\n{body}\n \n{control}END TABLE DATA\n"


def joints(rows, units="KN, m, C", encoding="utf-8"):
    return parse_tables(s2k(f'TABLE:  "{JOINTS}"\n{rows}', units).encode(encoding))


def xlsx(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        ("Kip, ft, F", (KIP, FOOT, 5 / 9)),
        ("lb, in, F", (KIP / 1000, 0.0254, 5 / 9)),
        ("Kgf, cm, C", (TONNE / 1000, 0.01, 1)),
        ("Tonf, m, C", (TONNE, 1, 1)),
        ("N; mm; C", (0.001, 0.001, 1)),
    ],
)
def test_unit_systems(units, expected):
    tables = joints("Joint=1 Z=2,5", units)
    assert tables.units == pytest.approx(expected)
    assert tables[JOINTS].numbers("Z", force=1, length=-2) == pytest.approx(
        [2.5 * expected[0] / expected[1] ** 2]
    )


def test_continued_and_sloppy_rows():
    body = (
        '$ a comment\ntable: "joint  coordinates\n'
        'Joint=a=1  Z= 3 _\n\tNotes="a 6" slab, X=2" Y= X = 4\n'
        "joint=2\tY=1"
    )
    table = parse_tables(s2k(body).encode())[JOINTS]
    assert table.columns == {
        "joint": ["a=1", "2"],
        "z": ["3", ""],
        "notes": ['a 6" slab, X=2', ""],
        "y": ["", "1"],
        "x": ["4", ""],
    }
    assert table.lines == [4, 6]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode(encoding):
    tables = joints("Joint=Узел柱", encoding=encoding)
    assert (tables[JOINTS].text("Joint"), tables.warnings) == (["Узел柱"], ())


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [("cp1251", "Колонна Ѓ Ќ Џ"), ("cp1254", "Döşeme Kiriş"), ("cp936", "楼板 柱子 梁")],
)
def test_code_pages_keep_labels_apart(encoding, labels):
    tables = joints("\n".join(f"Joint={label}" for label in labels.split()), encoding=encoding)
    assert len(set(tables[JOINTS].text("Joint"))) == len(labels.split())
    assert "Windows-1252" in tables.warnings[0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ('Joint="1 Z=2', "a quote is not closed"),
        ('Joint="1 Notes="a b"', "a quote is not closed"),
        ("Joint=1 Z", "expected Key=Value, got 'Z'"),
        ("Joint=1 Z=1 z=2", "z is given twice"),
        ("Joint=1 _", "no line continues it"),
        (" ".join(f"K{key}=1" for key in range(251)), "limit of 250 fields"),
    ],
)
def test_broken_rows_name_table_and_line(row, cause):
    with pytest.raises(ModelError, match=f'table "{JOINTS}", line 4: .*{cause}'):
        joints(f"Joint=0\n{row}")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b'TABLE: "A"\nX=1\nX=2', 'table "A", line 3: the file is cut short'),
        (b'TABLE: "A"\nX=1\n\nY=1\nEND TABLE DATA', "line 4: .* a TABLE line is missing"),
        (b'TABLE: "A"\nX=1\nEND TABLE DATA\nX=2', "line 4: a row stands after END"),
        (b'TABLE: "A"\nX=1\nEND TABLE DATA', "the units are unknown"),
        (s2k("", "stone, m, C").encode(), "CurrUnits: expected"),
        (b"; old\nSYSTEM\n  DOF=UX  LENGTH=m\n\nJOINT\n  1  X=0\nEND", "old block format"),
        (b"\xd0\xcf\x11\xe0\xa1", "Excel 97-2003"),
        (b"PK\3\4 cut", "cut short or damaged"),
        (b"Joint,OutputCase,U1\n1,A,0,5", "line 2: expected 3 values, got 4"),
        (b"Joint,OutputCase,U1\n1,A", "line 2: expected 3 values, got 2"),
        (b'Joint,OutputCase,U1\n1,"A,0', "line 2: a quote"),
    ],
)
def test_broken_files(data, cause):
    with pytest.raises(ModelError, match=cause):
        parse_tables(data)


@pytest.mark.parametrize("values", [("1,250", "0.5"), ("1.250", "0,5"), ("1_0",), ("1e999",)])
def test_doubtful_numbers(values):
    table = joints("\n".join(f"Joint=1 Z={value}" for value in values))[JOINTS]
    with pytest.raises(ModelError, match="line 3: Z"):
        table.numbers("Z")


def test_size_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "UNPACKED_LIMIT", 1000)
    (path := tmp_path / "model.s2k").write_bytes(xlsx())
    with pytest.raises(ModelError, match="unpacks to more than"):
        read_tables(path)
    monkeypatch.setattr(reader, "SIZE_LIMIT", 1000)
    with pytest.raises(ModelError, match="larger than the limit"):
        read_tables(path)


def test_a_table_in_two_parts():
    table = joints(f'Joint=1\nTABLE: "{JOINTS}"\nJoint=1\nJoint=2 Z=3')[JOINTS]
    assert (table.columns, table.lines) == ({"joint": ["1", "2"], "z": ["", "3"]}, [3, 6])
    with pytest.raises(ModelError, match="once or twice"):
        parse_tables(s2k('TABLE: "JOINT LOADS - FORCE"\nJoint=1 F1=1\n' * 2).encode())


def test_older_names():
    body = """TABLE: "LOAD CASE DEFINITIONS"
        LoadCase=G SelfWtMult=1
        TABLE: "ANALYSIS CASE DEFINITIONS"
        Case=C Type=LinStatic
        TABLE: "CASE - STATIC 1 - LOAD ASSIGNMENTS"
        Case=C LoadType="Load case" LoadName=G
        TABLE: "JOINT LOADS - FORCE"
        Joint=1 LoadCase=G
        TABLE: "MATERIAL PROPERTIES 1 - GENERAL"
        Material=M Type=Isotropic E=30 U=0,25"""
    tables = parse_tables(s2k(body).encode())
    assert tables["LOAD PATTERN DEFINITIONS"].text("LoadPat") == ["G"]
    assert tables["LOAD CASE DEFINITIONS"].text("Case") == ["C"]
    assert tables["JOINT LOADS - FORCE"].text("LoadPat") == ["G"]
    assert tables["CASE - STATIC 1 - LOAD ASSIGNMENTS"].words("LoadType") == ["load pattern"]
    material = tables["MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"]
    assert [material.numbers(key)[0] for key in ("E1", "U12", "G12")] == [30, 0.25, 12]


SHEET = [
    ["Checked on Monday"],
    [],
    ["TABLE:  Joint Coordinates"],
    ["Joint", "Z", "A1", "Odd", "Y"],
    ["Text", "mm", "1/F", "furlong", "m"],
    [12.0, 1500, 2, 1, "=1+1", None, "a note"],
    ["B", "2,5", 2, 1],
]


def test_workbook():
    control = [["TABLE:  Program Control"], ["CurrUnits"], ["Text"], ["Kip, ft, C"]]
    tables = parse_tables(xlsx(joints=SHEET, control=control, mine=[["sum", 3]]))
    table = tables[JOINTS]
    assert (table.text("Joint"), table.lines) == (["12", "B"], [6, 7])
    assert table.numbers("Z", length=1) == pytest.approx([1.5, 0.0025])
    assert table.numbers("A1") / table.units.temperature == pytest.approx([3.6, 3.6])
    assert "a1" not in table.factors
    assert tables.warnings == ('sheets with no TABLE: title were not read: "mine"',)
    with pytest.raises(ModelError, match="line 6: Odd: its unit is missing or unknown"):
        table.numbers("Odd", length=1)
    with pytest.raises(ModelError, match=r'Y: expected a number, got "=1\+1"'):
        table.numbers("Y", 0)


def repacked(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            if (content := change(name, old.read(name))) is not None:
                new.writestr(name, content)
    return file.getvalue()


def test_a_formula_gives_its_saved_value():
    def computed(name, content):
        return content.replace(b"</f><v />", b"</f><v>2</v>").replace(b"<v></v>", b"<v>2</v>")

    table = parse_tables(repacked(xlsx(joints=SHEET), computed))[JOINTS]
    assert table.text("Y", "") == ["2", ""]


def test_a_workbook_that_lost_a_sheet():
    data = repacked(xlsx(a=SHEET, b=SHEET), lambda name, xml: None if "sheet3" in name else xml)
    with pytest.raises(ModelError, match="one of its sheets is missing"):
        parse_tables(data)


def test_labels_that_look_like_units_are_data():
    rows = [["TABLE: Connectivity - Frame"], ["Frame", "JointI", "JointJ"], ["F1", "N1", "M2"]]
    assert parse_tables(xlsx(frames=rows), Units())["CONNECTIVITY - FRAME"].text("Frame") == ["F1"]


@pytest.mark.parametrize("title", ["", "TABLE:  Joint Displacements\n", "Tower, run two\n\n"])
@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ","), ("\t", ",")])
def test_delimited(title, delimiter, mark):
    rows = (
        "Joint|OutputCase|U3|R1\nText|Text|mm|Degrees\n7|DEAD|-2.5|90\n\n"
        "Frame|Station|OutputCase|M3\nText|ft|Text|Tonf-m\n1|0.5|DEAD|2"
    )
    tables = parse_tables((title + rows.replace(".", mark).replace("|", delimiter)).encode())
    moved, forces = tables["JOINT DISPLACEMENTS"], tables["ELEMENT FORCES - FRAMES"]
    assert moved.numbers("U3", length=1) == pytest.approx([-0.0025])
    assert moved.numbers("R1") == pytest.approx([math.pi / 2])
    assert forces.numbers("Station", length=1) == pytest.approx([FOOT / 2])
    assert forces.numbers("M3", force=1, length=1) == pytest.approx([2 * TONNE])


def test_results_take_the_units_of_the_model():
    tables = parse_tables(b"Joint,OutputCase,F3\n1,DEAD,2", Units(KIP, FOOT))
    assert tables["JOINT REACTIONS"].numbers("F3", force=1) == pytest.approx([2 * KIP])
    assert "the model's units" in tables.warnings[0]
    with pytest.raises(NoTablesError):
        parse_tables(b"x,y,z,uz\n0,0,0,1")


_labels = st.text(st.characters(exclude_categories=("Cc", "Cs"), exclude_characters='"'))


@SEEDED
@given(st.lists(st.tuples(_labels, st.floats(-1e300, 1e300)), min_size=1), st.booleans())
def test_labels_and_numbers_survive(rows, comma):
    mark = "," if comma else "."
    lines = [f'Joint="{label}" _\n  Z={repr(z).replace(".", mark)}' for label, z in rows]
    table = joints("\n".join(lines))[JOINTS]
    assert list(zip(table.text("Joint", ""), table.numbers("Z"), strict=True)) == rows


WHOLE = s2k(f'TABLE:  "{JOINTS}"\n Joint="a b" Z=1,5 _\n  Y=2\n Joint=é Z=3').encode()


def test_every_truncation_is_refused():
    for size in range(len(WHOLE) - 1):
        with pytest.raises(ModelError):
            parse_tables(WHOLE[:size])


@SEEDED
@given(
    st.sampled_from(
        [WHOLE, b"TABLE: A\nJoint;OutputCase;Z\nText;Text;m\n1;A;2,5\n", xlsx(a=SHEET)]
    ),
    st.floats(0, 1),
    st.integers(0, 12),
    st.binary(max_size=4) | st.text('"=_,;\n\t TABLE:', max_size=8).map(str.encode),
)
def test_a_mutation_gives_whole_tables_or_a_message(data, place, removed, added):
    start = int(place * len(data))
    with contextlib.suppress(ModelError):
        tables = parse_tables(data[:start] + added + data[start + removed :], Units())
        for table in tables:
            assert {len(column) for column in table.columns.values()} == {len(table)}
            assert all(map(math.isfinite, table.numbers("Z", 0, length=1)))
        screen(tables)
