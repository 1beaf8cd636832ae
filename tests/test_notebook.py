"""What Jupyter shows: short, escaped, bounded, and the object's own numbers."""

import io
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest
from matplotlib.image import imread
from rich.text import Text

import platefem
from platefem.reporting.notebook.markup import MOST_HTML, MOST_ROWS, fragment
from platefem.reporting.terminal.study import plain_table

ROOT = Path(__file__).parents[1]
NAME = "<script>&$a$[b]"
TAGS = {"div", "style", "span", "img", "table", "thead", "tbody", "tr", "th", "td"}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)
        self.text = "\n".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        if self.lasttag != "style":
            self.texts.append(data)


def floor(**changes):
    outline = [[0, 0], [5, 0], [5, 4], [0, 4]]
    keys = {
        "title": NAME,
        "analysis": {"mesh_size": 1},
        "materials": {"C30": {"fck": "30 MPa"}},
        "slabs": [{"name": NAME, "outline": outline, "thickness": 0.12, "material": "C30"}],
        "supports": [{"name": "edge", "edge_of": NAME, "type": "simple"}],
        "cases": {NAME: {"kind": "permanent"}, "live": {"kind": "live"}},
        "loads": [{"case": NAME, "area": 3}, {"case": "live", "area": 2}],
        "design": {"combinations": True, "exposure": "II"},
    }
    return platefem.Model(**keys | changes)


@pytest.fixture(scope="module")
def results():
    return platefem.analyse(floor())


def verification(folder):
    (folder / "theirs.csv").write_text("result,x,y,uz\nlive,2.5,2,-0.5\n")
    return platefem.verify(floor(), folder / "theirs.csv")


def sap_model(folder):
    return platefem.read_sap2000(shutil.copy(ROOT / "examples/portal-slab.s2k", folder / "a&b.s2k"))


# How to make each object from results and a folder, and texts it must show. 20 m² carry 3 + 2 kPa.
SUBJECTS = {
    "Model": (lambda r, _: r.model, [NAME, "slabs"]),
    "Mesh": (lambda r, _: r.mesh, ["quadrilaterals", "Mesh of size 1 m"]),
    "Results": (lambda r, _: r, [NAME, "Equilibrium"]),
    "Result": (lambda r, _: r[NAME], [f"Result {NAME}", "-60.00"]),
    "Envelope": (lambda r, _: r.envelope("ultimate"), ["Envelope ultimate", "-140.00"]),
    "Study": (lambda r, _: platefem.converge(r.model, max_unknowns=4000), [NAME, "verdict"]),
    "Comparison": (lambda r, _: platefem.compare(r.model, ["bares", "fem"]), [NAME]),
    "HandResults": (lambda r, _: platefem.by_hand(r.model), [NAME, "Downward load 140.00 kN"]),
    "Panel": (lambda *_: platefem.panel(4, 5, "ssss", 5), ["Panel 4 × 5 m under 5 kN/m²"]),
    "Reinforcement": (lambda r, _: platefem.design_model(r.model), [NAME, "checks"]),
    "SystemComparison": (lambda *_: platefem.compare_systems(5, "solid"), ["5 × 5 m"]),
    "Sweep": (
        lambda r, _: platefem.sweep(r.model, {"analysis.mesh_size": [1, 2]}, workers=1),
        ["2 of 2 points solved"],
    ),
    "Verification": (lambda _, folder: verification(folder), ["theirs", "differs"]),
    "SapModel": (lambda _, folder: sap_model(folder), ["a&b.s2k", "joints"]),
    "SapResults": (lambda _, folder: sap_model(folder).analyse(), ["Equilibrium"]),
}


@pytest.mark.parametrize("kind", SUBJECTS)
def test_each_object_shows_itself(kind, results, tmp_path):
    make, expected = SUBJECTS[kind]
    subject = make(results, tmp_path)
    assert type(subject) is getattr(platefem, kind)
    assert re.fullmatch(r"<[A-Z].{5,150}>", repr(subject))
    page = Page(subject._repr_html_())
    assert "table" in page.tags and page.tags <= TAGS
    assert [text for text in expected if text not in page.text] == []
    assert not re.search(r"--[a-z]|<rich| object at ", page.text)


def test_a_model_shows_its_plan_and_its_doubtful_values():
    page = Page(floor(materials={"C30": {"fck": 30}})._repr_html_())
    assert "img" in page.tags
    assert re.search(r'Warning: material "C30"', page.text)


def test_showing_a_model_does_not_open_its_mesh_file():
    shell = {"name": "S", "mesh": "missing.geo", "thickness": 0.1, "material": "C30"}
    page = Page(floor(slabs=[], supports=[], shells=[shell])._repr_html_())
    assert "shells" in page.text and "img" not in page.tags


def test_size_is_bounded_and_what_is_left_out_is_said():
    table = plain_table(["name"], [["x" * 1000]] * 1000, {0})
    html = fragment([*[table] * 100, Text("FAILED", "bold red")])
    assert len(html) < 1.2 * MOST_HTML
    texts = Page(html).texts
    assert f"and {1000 - MOST_ROWS} more rows" in texts
    assert texts[-2].endswith("are not shown") and texts[-1] == "FAILED"


def test_a_repr_stays_short_with_many_results():
    hand = platefem.by_hand(floor(combinations={f"C{n}": {"live": 1} for n in range(200)}))
    assert len(repr(hand)) < 100 and repr(hand).endswith(f"and {len(hand) - 6} more>")
    assert str(hand.model) == repr(hand.model) == f'<Model "{NAME}": 1 slab, 2 cases>'


def test_keys_complete(results):
    for mapping in (results, platefem.by_hand(results.model)):
        assert {NAME, "live", "ULS1"} <= set(mapping._ipython_key_completions_())


def test_figures_show_without_pyplot(results):
    for figure in (
        platefem.plot_plan(results.model),
        platefem.plot_field(results["live"], "uz"),
        platefem.plot_structure(results["live"]),
    ):
        png, _ = figure._repr_png_()
        assert imread(io.BytesIO(png))[..., :3].std() > 0.05


def test_the_view_is_loaded_only_when_asked_for():
    code = "import sys, platefem; repr(platefem.panel(4, 5, 'ssss', 5)); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "platefem.display" in loaded and "platefem.reporting" not in loaded


def test_the_mark_of_a_singular_value_is_kept_beside_it():
    table = plain_table(["slab", "mxx"], [["a", " 1.20* ULS"], ["b", "-13.00"], ["c", ""]], {0, 1})
    assert Page(fragment([table])).texts == [
        "slab",
        "mxx",
        "a",
        "1.20",
        "* ULS",
        "b",
        "-13.00",
        "c",
    ]


def test_a_percent_sign_heads_the_gaps_and_not_the_values(results):
    html = platefem.compare(results.model, ["bares", "fem"], explain=False)._repr_html_()
    assert '>bares</th><th class="m">%</th>' in html
