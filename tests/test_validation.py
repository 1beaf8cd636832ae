"""Every published problem holds, and the suite notices when one does not."""

import json
import re
from collections import Counter
from pathlib import Path

import pytest
from plate_theory import ritz
from typer.testing import CliRunner

from platefem.cli import app
from platefem.errors import ModelError
from platefem.validation import catalogue
from platefem.validation.catalogue import bundled, read_problem, select
from platefem.validation.run import judge, run_problem, run_problems

ROOT = Path(__file__).parents[1]
PROBLEMS = select()
CHECKS = [check for problem in PROBLEMS.values() for check in problem.checks]
GUIDE = (ROOT / "validation" / "README.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", GUIDE, re.S)[1]
WRONG = EXAMPLE.replace("0.00406", "0.00410")
KNOWN = WRONG + 'disagrees = "A misprint."\n'
PINNED = KNOWN + 'pin = { value = 0.00406, tolerance = "0.2%", derivation = "The series." }\n'
READ = 'read = "results/q/probes/centre/uz"'


@pytest.fixture
def write(tmp_path):
    def written(text, name="own"):
        path = tmp_path / f"{name}.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return written


def validate(*words):
    return CliRunner().invoke(app, ["validate", *map(str, words)])


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, id=path.stem, marks=[pytest.mark.slow] if problem.slow else [])
        for path, problem in PROBLEMS.items()
    ],
)
def test_published_problem(path):
    failures = run_problem(path).failures
    assert [(each.check.name, each.value, each.remark) for each in failures] == []


def test_the_page_lists_every_problem():
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    listed = re.findall(r"^`(.+?)`\. Source", page, re.M)
    assert sorted(listed) == sorted(bundled()), "platefem validate --markdown docs/validation.md"
    assert f"Checks: {len(CHECKS)}." in page
    assert "Failed: 0." in page


@pytest.mark.parametrize("page", ["README.md", "docs/validation.md"])
def test_the_counts_are_those_of_the_files(page):
    counts = Counter(
        "disagrees" if check.is_disagreement else "shown" if check.shown else check.evidence
        for check in CHECKS
    )
    text = (ROOT / page).read_text(encoding="utf-8")
    assert (
        f"{counts['published']} as published, {counts['fitted']} with fitted inputs, "
        f"{counts['recomputed']} against recomputed references"
    ) in text
    assert re.search(rf"{counts['disagrees']} disagree|disagreements: {counts['disagrees']}", text)
    assert re.search(rf"{counts['shown']} are only shown|Shown only: {counts['shown']}", text)


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (EXAMPLE, "pass"),
        (WRONG, "fail"),
        (EXAMPLE.replace("scale = -1", ""), "fail"),
        (EXAMPLE.replace('"0.2%"', "1e-5"), "pass"),
        (EXAMPLE.replace('"0.2%"', "1e-7"), "fail"),
        (KNOWN, "disagrees"),
        (PINNED, "disagrees"),
        (PINNED + 'changes = { "loads/0/area" = 0.99 }', "fail"),
        (PINNED.replace("scale = -1", ""), "fail"),
        (EXAMPLE + 'disagrees = "A misprint."', "fail"),
        (WRONG + 'shown = "Its data are missing."', "shown"),
        (WRONG.replace("reference", "sap2000"), "fail"),
        (EXAMPLE + "sap2000 = 0.005", "pass"),
        (EXAMPLE + 'sap2000 = 0.005\nsap2000_tolerance = "1%"', "fail"),
        (WRONG + 'sap2000 = 0.005\nsap2000_tolerance = "1%"\nsap2000_disagrees = "No."', "fail"),
        (EXAMPLE + 'analysis = { theory = "thick" }', "fail"),
        (EXAMPLE.replace("-1", "-8") + 'changes = { "slabs/plate/thickness" = 0.2 }', "pass"),
        (EXAMPLE.replace(READ, 'read = "results/*/slabs/*/*/uz_min"\nreduce = "min"'), "pass"),
    ],
    ids=lambda value: value if len(value) < 10 else "",
)
def test_verdict_and_exit_status(write, text, status):
    run = validate(write(text), "--json")
    document = json.loads(run.stdout)
    assert document["problems"][0]["checks"][0]["status"] == status
    assert (run.exit_code, document["passed"]) == ((1, False) if status == "fail" else (0, True))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (EXAMPLE.replace("centre/uz", "center/uz"), 'did you mean "centre"'),
        (EXAMPLE.replace("centre/uz", "centre"), "does not lead to a number"),
        (EXAMPLE.replace("centre/uz", "centre/*"), "several and reduce"),
        (EXAMPLE.replace('tolerance = "0.2%"', ""), "give a tolerance"),
        (EXAMPLE.replace('"0.2%"', "inf"), "positive number"),
        (EXAMPLE.replace("0.00406", "0"), "absolute tolerance"),
        (PINNED.replace('disagrees = "A misprint."', ""), "a pin needs disagrees"),
        (PINNED.replace('"0.2%", der', '"2%", der'), "admits 0.0041 too"),
        (PINNED.replace("value = 0.00406", "value = [1, 2]"), "one value"),
        (PINNED.replace("value = 0.00406", "value = []"), "one value"),
        (PINNED.replace("value = 0.00406", "value = 0"), "absolute tolerance"),
        (EXAMPLE + 'evidence = "hearsay"', "fitted"),
        (EXAMPLE + 'method = "guess"', 'unknown method "guess"'),
        (EXAMPLE + 'changes = { "slabs/3/thickness" = 1 }', 'no item "3"'),
        (
            EXAMPLE + 'call = "platefem.analysis.procedures.linear:analyse"',
            "only a bundled problem",
        ),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_bad_file(write, text, cause):
    run = validate(write(text))
    assert (run.exit_code, run.stdout) == (2, "")
    assert "own.toml" in run.stderr and cause in run.stderr


def test_a_bundled_disagreement_needs_a_pin(write, monkeypatch):
    path = write(KNOWN)
    assert "1 not pinned" in validate(path).stdout
    monkeypatch.setattr(catalogue, "bundled_folder", lambda: path.parent)
    with pytest.raises(ModelError, match=r"centre deflection.*needs a pin"):
        read_problem(path)


def test_every_bundled_disagreement_fails_two_per_cent_from_its_pin():
    rows = [row for check in CHECKS if check.is_disagreement for row in check.rows()]
    assert len(rows) >= 69
    for row in rows:
        step = 0.02 * abs(row.pin.value or row.expected)
        statuses = [judge(row, row.pin.value + side * step).status for side in (-1, 0, 1)]
        assert statuses == ["fail", "disagrees", "fail"], row.name


def test_each_kind_of_agreement_is_counted_apart(write, tmp_path):
    head, check = EXAMPLE.split("[[checks]]")
    kinds = ["published"] + 2 * ["fitted"] + 3 * ["recomputed"]
    checks = [f'{check}evidence = "{kind}"\n' for kind in kinds]
    pinned = PINNED.split("[[checks]]")[1]
    checks += [pinned + 'evidence = "fitted"\n', pinned.replace(', derivation = "The series."', "")]
    path = write("[[checks]]".join([head, *checks, check + 'shown = "No data."']))
    document = json.loads(validate(path, "--json").stdout)
    assert document["counts"] == {"pass": 6, "disagrees": 2, "shown": 1, "fail": 0}
    assert document["agreements"] == {"published": 1, "fitted": 2, "recomputed": 3}
    assert document["disagreements"] == {"derived": 1, "recorded": 1, "unpinned": 0}
    assert document["problems"][0]["checks"][6]["pin"]["tolerance"] == pytest.approx(8.12e-6)
    terminal = validate(path, "--markdown", tmp_path / "page.md").stdout
    page = (tmp_path / "page.md").read_text(encoding="utf-8")
    for text in (terminal, page):
        assert "1 as published, 2 with fitted inputs, 3 against recomputed references" in text
        assert "1 pinned to a derived value, 1 pinned to our own result" in text
        assert "only a record of our own result" in text
    assert "| plates | 1 | 1 | 2 | 3 | 2 | 1 | 0 |" in page


def test_own_problem_runs_no_script(write):
    shell = f'name = "s", mesh = "{(ROOT / "meshes/hemisphere.geo").as_posix()}", thickness = 1'
    text = EXAMPLE.replace("cases.q", f'shells = [{{ {shell}, material = "m" }}]\ncases.q')
    with pytest.raises(ModelError, match="script"):
        run_problem(write(text))


@pytest.mark.parametrize("call", ["math:sqrt", "platefem.validation.run:math.sqrt"])
def test_a_call_stays_inside_the_package(write, monkeypatch, call):
    path = write(EXAMPLE + f'call = "{call}"')
    monkeypatch.setattr(catalogue, "bundled_folder", lambda: path.parent)
    assert "only functions of platefem" in run_problem(path).failures[0].remark


def test_processes_keep_the_order_and_the_verdicts(write):
    problems = select([str(write(WRONG, "b")), str(write(EXAMPLE, "a"))])
    outcomes = run_problems(problems, jobs=2)
    assert [(each.name, len(each.failures)) for each in outcomes] == [("b", 1), ("a", 0)]


def test_names_and_groups():
    listed = json.loads(validate("plates", "--list", "--json").stdout)["problems"]
    assert {each["group"] for each in listed} == {"plates"} and len(listed) >= 25
    assert 'did you mean "plate-morley"' in validate("plate-morly").stderr


def test_table_and_page_keep_text_as_text(write, tmp_path):
    path = write(EXAMPLE.replace("centre deflection", "[red]<b>|w") + "sap2000 = 0.00407")
    table = validate(path, "--markdown", tmp_path / "page.md").stdout
    assert all(part in table for part in ("Timoshenko", "[red]<b>|w", "0.00407", "0.2%", "pass"))
    assert r"| \[red\]\<b\>\|w" in (tmp_path / "page.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "edges"),
    [("clamped-square", "cccc"), ("levy-scsc", "sscc"), ("levy-sssf", "sssf")],
)
def test_references_follow_from_the_ritz_method(name, edges):
    problem, exact = read_problem(bundled()[f"plate-{name}"]), ritz(edges)
    probes = {probe["name"]: probe["at"] for probe in problem.model["probes"]}
    for check in problem.checks:
        *_, probe, field = next(iter(check.read)).split("/")
        assert check.reference == pytest.approx(exact(*probes[probe])[field], rel=1e-4)
