"""The pictures show the right data, with units, and their labels can be read."""

from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.contour import ContourSet
from matplotlib.image import imread
from matplotlib.text import Text

from platefem import Model, ModelError, analyse
from platefem.reporting.plots.canvas.bands import choose_bands
from platefem.reporting.plots.canvas.quantities import number
from platefem.reporting.plots.canvas.raster import Raster
from platefem.reporting.plots.results.contours import plot_field
from platefem.reporting.plots.results.diagrams import plot_along, plot_beam
from platefem.reporting.plots.results.modes import plot_mode
from platefem.reporting.plots.results.pictures import write_mesh_pictures, write_result_pictures
from platefem.reporting.plots.results.plan import plot_plan
from platefem.reporting.plots.results.views import plot_structure

EAST, NORTH = 500_000, 7_400_000
AWKWARD = r"$\bad{$/x"
COMMON = {"materials": {"C": {"E": "30 GPa"}}, "analysis": {"mesh_size": 0.5}}


def at(*points):
    return [(EAST + x, NORTH + y) for x, y in points]


def box(left, bottom, right, top):
    return at((left, bottom), (right, bottom), (right, top), (left, top))


@pytest.fixture(scope="module")
def floor():
    """Two panels on a downstand beam, in survey coordinates."""
    slab, section = {"thickness": 0.12, "material": "C"}, {"b": 0.2, "h": 0.5, "material": "C"}
    column = {"material": "C", "below": 3}
    model = Model(
        **COMMON,
        title=AWKWARD,
        slabs=[
            {"name": "L1", "outline": box(0, 0, 4, 5), **slab},
            {"name": AWKWARD, "outline": box(4, 0, 8, 5), "openings": [box(6, 3, 7, 4)], **slab},
        ],
        beams=[{"name": "V1", "path": at((4, 0), (4, 5)), "align": "top", **section}],
        columns=[
            {"name": "P1", "at": at((4, 0))[0], "bx": 0.2, "by": 0.4, **column},
            {"name": "P2", "at": at((4, 5))[0], "diameter": 0.3, **column},
        ],
        supports=[
            {"name": "west", "path": at((0, 0), (0, 5)), "type": "simple"},
            {"name": "east", "path": at((8, 0), (8, 5)), "type": "clamped"},
        ],
        cases={AWKWARD: {}, "q": {}},
        loads=[
            {"case": "q", "area": 10},
            {"case": AWKWARD, "line": 5, "path": at((1, 1), (1, 4))},
        ],
        probes=[{"name": "mid", "at": at((2, 2.5))[0]}],
    )
    return analyse(model)


@pytest.fixture(scope="module")
def lone_beam():
    """6 m between simple supports under 10 kN/m."""
    path = [(0, 0), (6, 0)]
    model = Model(
        **COMMON,
        beams=[{"name": "V", "path": path, "b": 0.2, "h": 0.5, "material": "C"}],
        supports=[
            {"name": name, "at": end, "fix": ["uz", "rx"]}
            for name, end in zip("AB", path, strict=True)
        ],
        cases={"q": {}},
        loads=[{"case": "q", "line": 10, "path": path}],
    )
    return analyse(model)


def texts(artist):
    return [text.get_text() for text in artist.findobj(Text)]


def contours(figure):
    return figure.axes[0].findobj(ContourSet)[0]


def curve(axes, name):
    return next(line for line in axes.lines if line.get_label() == name).get_xydata().T


def test_plan_labels_every_item_without_overlap(floor):
    figure = plot_plan(floor.model, floor.mesh)
    labels = figure.axes[0].texts
    expected = {"L1\nh = 12", "V1 20×50", "P1\n20×40", "P2\nØ30", "west", "east", "mid"}
    assert expected <= {label.get_text() for label in labels}
    assert {"simple, line", "clamped, line", "line load"} <= set(texts(figure.legends[0]))
    FigureCanvasAgg(figure).draw()
    boxes = [label.get_window_extent() for label in labels]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert str(NORTH) in texts(figure.axes[0].yaxis)


def test_plan_draws_members_and_mesh_where_they_are(floor):
    figure = plot_plan(floor.model, floor.mesh)
    drawn = {artist.get_gid(): artist for artist in figure.axes[0].get_children()}
    corners = drawn["beam"].get_paths()[0].vertices
    assert np.ptp(corners, axis=0) == pytest.approx([0.2, 5])
    nodes = drawn["mesh"].get_xydata() - (EAST, NORTH)
    assert np.nanmin(nodes, axis=0) == pytest.approx([0, 0])
    assert np.nanmax(nodes, axis=0) == pytest.approx([8, 5])


def test_deflection_is_in_millimetres_with_its_minimum_marked(floor):
    figure, table = plot_field(floor["q"], "uz"), floor["q"].slab()
    row = table["uz"].argmin()
    assert contours(figure).zmin == pytest.approx(1000 * table["uz"][row])
    assert figure.axes[0].get_title("left").startswith("uz (mm)")
    assert f"min {number(1000 * table['uz'][row])}" in texts(figure)
    assert figure.axes[0].lines[0].get_xydata().tolist() == [[table["x"][row], table["y"][row]]]


def test_shear_jumps_across_a_beam(floor):
    figure = plot_field(floor["q"], "vx")
    filled = contours(figure)
    west, east = (
        next(
            layer
            for layer, path in zip(filled.layers, filled.get_paths(), strict=True)
            if len(path.vertices) and path.contains_point(point)
        )
        for point in at((3.99, 2.2), (4.01, 2.2))
    )
    assert west < -10 and east > 10


@pytest.mark.parametrize("raw", [False, True])
def test_every_column_of_a_slab_can_be_mapped(floor, raw):
    for field in set(floor["q"].slab()) - {"cells", "node"}:
        assert "()" not in plot_field(floor["q"], field, raw=raw).axes[0].get_title("left")


def test_a_constant_field_says_so(floor):
    assert "0 m everywhere" in texts(plot_field(floor["q"], "z"))


def test_unknown_names_get_a_suggestion(floor):
    with pytest.raises(ModelError, match='did you mean "mx_top"'):
        plot_field(floor["q"], "mxtop")
    with pytest.raises(ModelError, match='did you mean "floor"'):
        plot_plan(floor.model, level="flor")


def test_bands_are_round_and_diverge_from_zero():
    levels, colours, below, above = choose_bands(np.linspace(-7.3, 3.9, 500), can_peak=True)
    assert levels.tolist() == list(range(-8, 5))
    assert ((colours[:, 0] > colours[:, 2]) == (levels[1:] <= 0)).all()
    assert not below and not above


def test_a_singular_peak_is_clipped():
    values = np.append(np.linspace(-10, 10, 500), -400)
    bands = choose_bands(values, can_peak=True)
    assert bands.levels[0] > -15 and bands.clipped_below and not bands.clipped_above
    assert choose_bands(values, can_peak=False).levels[0] <= -400


def test_beam_diagrams_match_statics(lone_beam):
    figure = plot_beam(lone_beam["q"], "V")
    moment, shear, axial, _, deflection = figure.axes
    stations, values = curve(moment, "m")
    assert values == pytest.approx(5 * stations * (6 - stations), abs=1e-6)
    assert moment.yaxis_inverted() and not shear.yaxis_inverted()
    assert any("tension side" in text for text in texts(figure))
    assert {"45.0", "A", "B", "m (kN·m)"} <= set(texts(moment))
    assert {"30.0", "−30.0"} <= set(texts(shear))
    assert "zero throughout" in texts(axial)
    bending, shearing = 5 * 10 * 6**4 / (384 * 3e7 * 0.2 * 0.5**3 / 12), 45 / (1.25e7 * 0.1 / 1.2)
    assert curve(deflection, "uz")[1].min() == pytest.approx(-1000 * (bending + shearing), rel=1e-3)


def test_a_downstand_beam_shows_both_moments(floor):
    axes, table = plot_beam(floor["q"], "V1").axes[0], floor["q"].beam("V1")
    for name in ("m", "m_tee"):
        assert curve(axes, name)[1] == pytest.approx(table[name])
    assert {"P1", "P2"} <= set(texts(axes))


def test_a_path_has_a_gap_at_an_opening(floor):
    axes = plot_along(floor["q"], at((0, 3.5), (8, 3.5)), "mxx").axes[0]
    stations, values = curve(axes, "mxx")
    assert stations[np.isnan(values)][[0, -1]] == pytest.approx([6, 7], abs=0.03)
    assert axes.get_ylabel() == "mxx (kN·m/m)"


def test_pictures_are_written_whatever_the_names(floor, tmp_path):
    settings = dict(matplotlib.rcParams.copy().find_all("^(?!backend)"))
    paths = write_mesh_pictures(floor.model, floor.mesh, tmp_path, ["floor"])
    paths += write_result_pictures(floor, tmp_path, [AWKWARD], ["floor"])
    names = ["plan.png", *(f"bad_x-{s}.png" for s in ("moments", "design", "error", "beams-1"))]
    assert paths == [tmp_path / name for name in names]
    assert all(imread(path).std() > 0.02 for path in paths)
    assert dict(matplotlib.rcParams.find_all("^(?!backend)")) == settings


def test_a_model_without_slabs_gets_no_maps(lone_beam, tmp_path):
    paths = write_result_pictures(lone_beam, tmp_path, ["q"], ["floor"])
    assert [path.name for path in paths] == ["q-beams-1.png"]


@pytest.fixture(scope="module")
def core():
    """A closed core of two storeys under its own weight, and beside it a column pushed along x."""
    return analyse(
        Model(
            **COMMON | {"materials": {"C": {"E": "30 GPa", "nu": 0}}},
            levels={"base": 0, AWKWARD: 3, "roof": 6},
            walls=[
                {
                    "name": AWKWARD,
                    "path": box(0, 0, 2, 1) + at((0, 0)),
                    "thickness": 0.2,
                    "material": "C",
                }
            ],
            columns=[{"name": "P", "at": at((4, 0))[0], "bx": 0.3, "by": 0.3, "material": "C"}],
            cases={"g": {"self_weight": True}},
            loads=[{"case": "g", "force": (2, 0, 0), "at": (EAST + 4, NORTH, 6)}],
        )
    )


@pytest.fixture(scope="module")
def canopy():
    """No floor: a sloping shell and, apart from it, a cantilever of 3 m with 10 kN at its tip."""
    corners = [(0, 0, 0), (2, 0, 0), (2, 2, 1), (0, 2, 1)]
    return analyse(
        Model(
            **COMMON | {"analysis": {"mesh_size": 0.5, "modes": 1}},
            shells=[{"name": "S", "outline": corners, "thickness": 0.1, "material": "C"}],
            frames=[
                {"name": "F", "path": [(3, 0, 1), (6, 0, 1)], "b": 0.2, "h": 0.4, "material": "C"}
            ],
            supports=[
                {"name": "edge", "path": corners[:2], "type": "clamped"},
                {"name": "root", "at": (3, 0, 1), "type": "clamped"},
            ],
            cases={"q": {}},
            loads=[{"case": "q", "pressure": 1}, {"case": "q", "point": 10, "at": (6, 0, 1)}],
        )
    )


def test_the_nearer_of_two_crossing_triangles_shows():
    flat, sloping = (
        [(0, 0, 10), (40, 0, 10), (0, 40, 10)],
        [(0, 0, -0.5), (40, 0, 39.5), (0, 40, -0.5)],
    )
    points = np.array(flat + sloping, float)
    raster = Raster(points, np.arange(6).reshape(2, 3), 50, 50)
    row, column = np.divmod(raster.pixels, 50)
    assert len(row) == 40 * 41 / 2
    assert (raster.shown == (column > 10)).all()
    assert raster.sample(points[:, 0] + 2 * points[:, 1]) == pytest.approx(column + 2 * row)
    _, parts = raster.visible_parts(np.array([[(2, 10, 15), (48, 10, 15)]], float))
    assert parts[:, :, 0] == pytest.approx(np.array([(2, 16), (30, 48)]), abs=2.5)


def test_a_wall_is_drawn_in_plan(core):
    axes = plot_plan(core.model, core.mesh).axes[0]
    wall = next(artist for artist in axes.collections if artist.get_gid() == "wall")
    assert np.ptp(wall.get_paths()[0].vertices, axis=0) == pytest.approx([2.2, 1.2])
    assert f"{AWKWARD} t = 20" in texts(axes)


def test_a_closed_core_unfolds_over_its_storeys(core):
    figure = plot_field(core["g"], "nyy", on=AWKWARD)
    filled = contours(figure)
    assert (filled.zmin, filled.zmax) == pytest.approx((-25 * 0.2 * 6, 0), abs=0.01)
    covered = np.vstack([path.vertices for path in filled.get_paths()])
    assert [*covered.min(0), *covered.max(0)] == pytest.approx([0, 0, 6, 6], abs=0.01)
    for layer, path in zip(filled.layers, filled.get_paths(), strict=True):
        assert path.vertices[:, 1] == pytest.approx(6 + layer / 5, abs=0.21)
    storey = contours(plot_field(core["g"], "nyy", "roof", on=AWKWARD))
    assert storey.zmin == pytest.approx(-15, abs=0.01)


def test_a_column_is_drawn_upright_through_its_storeys(core):
    figure = plot_beam(core["g"], "P")
    forces, z = curve(figure.axes[0], "n")
    assert (z.min(), z.max()) == (0, 6)
    assert forces == pytest.approx(-25 * 0.09 * (6 - z), abs=1e-6)
    assert curve(figure.axes[3], "mh")[0] == pytest.approx(2 * (6 - z), abs=1e-6)
    assert [text.get_text() for text in figure.axes[3].texts] == ["12.0"]


def test_a_frame_has_its_diagrams(canopy):
    stations, moments = curve(plot_beam(canopy["q"], "F").axes[0], "m")
    assert moments == pytest.approx(-10 * (3 - stations), abs=1e-6)


def test_a_shell_is_red_where_it_hogs(canopy):
    image = plot_field(canopy["q"], "myy", on="S").axes[0].images[0].get_array().astype(int)
    rows = np.flatnonzero((image < 255).any((1, 2)))
    near_the_root = image[rows[len(rows) // 10]]
    assert (near_the_root[:, 0] - near_the_root[:, 2]).max() > 80
    with pytest.raises(ModelError, match='unknown slab or wall or shell "F"'):
        plot_field(canopy["q"], "myy", on="F")


def test_the_deformed_shape_is_to_scale(canopy):
    figure = plot_structure(canopy["q"], "uz", scale=100, view=(-90, 0))
    tip = 10 * 3**3 / (3 * 30e6 * 0.2 * 0.4**3 / 12) + 10 * 3 / (12.5e6 * 0.08 * 5 / 6)
    frame = next(line for line in figure.axes[0].lines if line.get_gid() == "frame").get_xydata()
    length, drop = np.nanmax(frame, axis=0) - np.nanmin(frame, axis=0)
    assert drop / length == pytest.approx(100 * tip / 3)
    assert f"min {number(-1000 * tip)}, max 0" in texts(figure)
    with pytest.raises(ModelError, match='unknown field "mxx"'):
        plot_structure(canopy["q"], "mxx")


def test_modes_count_from_one(canopy, lone_beam):
    heading = f"Mode 1: {number(canopy.modes.frequencies[0])} Hz"
    shown = texts(plot_mode(canopy, 1))
    assert any(text.startswith(heading) for text in shown) and "min 0, max 1.00" in shown
    for results, mode in ((canopy, 0), (canopy, 2), (lone_beam, 1)):
        with pytest.raises(ModelError, match="no mode"):
            plot_mode(results, mode)


def test_models_without_a_floor_get_their_pictures(core, canopy, tmp_path):
    paths = write_mesh_pictures(canopy.model, canopy.mesh, tmp_path, [])
    paths += write_result_pictures(canopy, tmp_path, ["q"], [])
    paths += write_result_pictures(core, tmp_path, ["g"], [])
    names = "structure q-deformed q-shells q-shells-error q-frames-1"
    names += " g-deformed g-wall.bad_x g-walls-error g-columns-1"
    assert [path.stem for path in paths] == names.split()
    assert all(imread(path).std() > 0.02 for path in paths)
