"""The examples in the docs run, their links lead somewhere, and nothing public is left out."""

import doctest
import re
import runpy
import shutil
import tomllib
from functools import cache
from pathlib import Path
from typing import get_args

import pytest

import platefem
from platefem.model.item import Item

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
with_reference = runpy.run_path(str(ROOT / "docs/tools/reference.py"))["with_reference"]


def read(page):
    return page.read_text(encoding="utf-8")


@cache
def as_built(page):
    return with_reference(read(page))


def blocks(page, language):
    """Each is padded with blank lines, so that errors give its line in the page."""
    text = read(page)
    return [
        "\n" * text.count("\n", 0, match.start(2)) + match[2]
        for match in FENCE.finditer(text)
        if match[1] == language
    ]


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", as_built(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def keys_within(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Item):
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            yield from keys_within(field.annotation)
    for argument in get_args(annotation):
        yield from keys_within(argument)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    for name in ("examples", "meshes"):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page, clone):
    namespace = {"__name__": "example"}
    for code in blocks(page, "python"):
        exec(compile(code, str(page), "exec"), namespace)


@pytest.mark.usefixtures("clone")
def test_docstring_examples_run():
    runner, finder = doctest.DocTestRunner(verbose=False), doctest.DocTestFinder()
    for name in platefem.__all__:
        for example in finder.find(getattr(platefem, name), extraglobs={"pf": platefem}):
            runner.run(example)
    assert runner.tries > 0 and runner.failures == 0


@pytest.mark.parametrize("page", pages_with("toml"))
def test_toml_examples_load(page, clone):
    for text in blocks(page, "toml"):
        assert tomllib.loads(text)
        if text.lstrip().startswith("format = 1"):
            (clone / "model.toml").write_text(text, encoding="utf-8")
            assert platefem.load(clone / "model.toml").members


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", FENCE.sub("", read(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(platefem, name) for name in platefem.__all__)
    listed = re.findall(r"^::: .*\.(\w+)$", as_built(ROOT / "docs/api.md"), re.MULTILINE)
    assert sorted(listed) == sorted(platefem.__all__)


def test_every_model_key_is_documented():
    keys = set(keys_within(platefem.Model))
    assert {"from", "sill", "Iy", "membrane", "radius"} <= keys
    page = as_built(ROOT / "docs/model-keys.md")
    assert keys - set(re.findall(r"^\| `(\w+)` \|", page, re.MULTILINE)) == set()


def test_a_key_is_listed_with_its_unit_default_and_keywords():
    page = as_built(ROOT / "docs/model-keys.md")
    assert "| `unit_weight` | Weight per volume. | kN/m³ | 25 |" in page
    assert "| `b` | The width of the section. | m | required |" in page
    assert re.search(r'`head` .* Values: .*`"rigid"`.* \| "auto" \|', page)
