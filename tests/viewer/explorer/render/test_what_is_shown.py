"""What the tiles, the plots and the narration show is true, and steady from cycle to cycle."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from napari.utils.colormaps import ensure_colormap
from scipy.ndimage import center_of_mass

from hnb_core import Search, pose_problem
from hnb_viewer import scene
from hnb_viewer.common.style import Theme, numbers
from hnb_viewer.explorer.canvas.view import for_napari
from hnb_viewer.explorer.model.moment import BOUND, SPLIT, Look, Moment
from hnb_viewer.explorer.model.picks import Picks
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.model.views import PICTURES, PLOTS, can_show
from hnb_viewer.explorer.render.exports.tiles import compose
from hnb_viewer.explorer.render.plots.base import time_span
from hnb_viewer.explorer.render.plots.choice import plots_of
from hnb_viewer.explorer.render.plots.intervals import Intervals
from hnb_viewer.explorer.render.plots.labels import text_width
from hnb_viewer.explorer.render.plots.race import Race
from hnb_viewer.explorer.render.plots.rankings import Scores
from hnb_viewer.explorer.render.plots.workload import Workload
from hnb_viewer.explorer.render.style import (
    DIFFERENCE,
    DPI,
    MARGIN,
    RATES,
    colour_map,
    row_colour,
    tick,
)
from hnb_viewer.explorer.render.tiles.annotations import AnnotationRaster
from hnb_viewer.explorer.render.tiles.layout import TileLayout
from hnb_viewer.explorer.render.tiles.maps import JUST_FALLEN
from hnb_viewer.explorer.render.tiles.pictures import pictures_of
from hnb_viewer.explorer.teaching import reasons
from hnb_viewer.explorer.teaching.narration import narrate
from hnb_viewer.explorer.widgets.presentation import SIZE
from tests.viewer.explorer.plots import drawn

DARK = Theme("#262930", "#f0f1f2", True)


def run_of(problem, cycles=None, *settings, **options):
    search = Search(scene(problem) if isinstance(problem, str) else problem, *settings, **options)
    search.run(cycles)
    return adopt(search, "")


def random_shapes(labels, side=8, axes=2):
    rng = np.random.default_rng(0)
    priors = {label: rng.random((side,) * axes) for label in labels}
    return pose_problem(np.pad(priors[labels[0]], 3, constant_values=0.1), priors)


@pytest.fixture(scope="module")
def four():
    return run_of("four-hypotheses", None, "paper", "potential")


@pytest.fixture(scope="module")
def everywhere():
    return run_of("experiment-2", 40, "paper", "potential")


def test_in_the_bound_phase_the_bar_starts_at_the_new_lower_bound(four):
    plot = drawn(Intervals, Moment(four, 1, BOUND))
    for bars in (plot.bars, plot.potential):
        assert round(bars.get_paths()[0].vertices[:, 0].min()) == -26_664
    assert round(plot.gamma.get_xdata()[0]) == -34_434


def test_in_the_split_phase_cells_have_edges_but_no_bounds_yet(four):
    before, split, bound = (
        pictures_of(Moment(four, *when, picks=Picks(0)), ["partition", "discrete", "semidiscrete"])
        for when in ((0,), (1, SPLIT), (1, BOUND))
    )
    assert [len(pictures[0].edges.boxes) for pictures in (before, split, bound)] == [1, 4, 4]
    for old, cut, new in zip(before, split, bound, strict=True):
        assert np.array_equal(cut.data, old.data) and not np.array_equal(new.data, old.data)


def test_the_line_of_gamma_crosses_no_number(four):
    plot = drawn(Intervals, Moment(four, 5, picks=Picks(3)), 480)
    x, y = plot.axes.transData.transform((plot.gamma.get_xdata()[0], 3)).round().astype(int)

    def pixels_round_the_number():
        plot.axes.figure.canvas.draw()
        return np.array(plot.axes.figure.canvas.buffer_rgba())[-y - 4 : -y + 4, x - 2 : x + 2]

    with_line = pixels_round_the_number()
    plot.gamma.set_visible(False)
    assert with_line.min() < 128 and np.array_equal(with_line, pixels_round_the_number())


def test_ticks_of_one_size_are_written_alike():
    axis = Figure().add_subplot().xaxis
    tick(axis)
    written = axis.get_major_formatter().format_ticks
    assert written([1250, 1300, 1350]) == ["1,250", "1,300", "1,350"]
    assert written([0, 100, 1000, 20_000]) == ["0", "100", "1k", "20k"]


def test_the_narration_tells_of_ties_and_quotes_classes():
    tie = narrate(Moment(run_of("by-hand", 1, "paper", "upper", 3), 1))
    assert tie.startswith("Cycle 1: flag ties with boot, and comes first;")
    alone = narrate(Moment(run_of(random_shapes("a"), 1, by="class"), 1, SPLIT))
    assert alone.startswith("Cycle 1: “a” is the only one;")


def test_colour_scales_and_places_are_steady(four):
    def arrangement(moment):
        return [(t.picture.kind, t.picture.scale, *t.slot) for t in TileLayout(moment).tiles]

    first = arrangement(Moment(four, 0))
    assert all(arrangement(Moment(four, cycle)) == first for cycle in range(35))
    look = Look(splits_map=True, pose_map="cycles spent")
    with_maps = arrangement(Moment(four, 9, picks=Picks(versus=1), look=look))
    assert with_maps[: len(first)] == first and len(with_maps) == len(first) + 3


def test_the_first_cycle_of_experiment_2_shows_its_discards(everywhere):
    tiles = {tile.picture.title: tile for tile in TileLayout(Moment(everywhere, 1)).tiles}
    tile, side = tiles["All places"], everywhere.shapes.field.shape[0]
    assert dict(tile.picture.masks)[JUST_FALLEN].sum() == 110_577
    assert tile.picture.detail == "110,577 just discarded"
    assert tile.picture.size * tile.scale == pytest.approx(side)


def test_a_big_search_shows_the_refined_hypothesis_and_the_next_in_line(everywhere):
    for cycle in range(1, 40):
        shown = Moment(everywhere, cycle).shown(6)
        why = everywhere.search.explain(cycle)
        assert shown[0] == why.chosen.hypothesis
        assert {other.hypothesis for other in why.others} <= set(shown)


def test_the_hypotheses_on_show_differ_in_colour_and_keep_it_from_step_to_step(everywhere):
    before, stayed = {}, 0
    for cycle in (*range(40), *range(39, 30, -1)):
        moment = Moment(everywhere, cycle)
        now = {row: row_colour(moment, row, DARK) for row in moment.shown()}
        assert len(set(now.values())) == 6 and set(now.values()) <= set(map(DARK.colour, range(8)))
        assert all(before.get(row, colour) == colour for row, colour in now.items())
        before, stayed = now, stayed + len(before.keys() & now.keys())
    exported = moment.detached()
    assert stayed > 100 and {row: row_colour(exported, row, DARK) for row in now} == now


@pytest.mark.parametrize("names", [["field", "prior", "sum"], ["rates", "prior"]])
def test_the_numbers_in_the_pixels_are_those_of_the_colour_bar(names):
    moment = Moment(run_of("by-hand", 0), 0, look=Look(pictures=tuple(names)))
    for picture in pictures_of(moment, names):
        written = [float(text.replace("−", "-")) for _, text in picture.labels]
        np.testing.assert_allclose(picture.data.ravel(), written, atol=0.006)
        assert (picture.scale.title == "P(shape)") == ("rates" in names)


def test_a_plain_picture_says_what_it_is(four):
    def details(cycle, row):
        moment = Moment(four, cycle, picks=Picks(row))
        return [picture.detail for picture in pictures_of(moment, ["discrete", "splits"])]

    assert details(0, 0) == ["still 1 cell: all background", "none yet"]
    assert details(34, 0) == ["each cell: all or nothing", "over each pixel"]
    # Each quarter of a thin diagonal is more background than shape.
    diagonal = np.eye(8) * 0.8 + 0.1
    run = run_of(pose_problem(diagonal, {"a": diagonal, "b": diagonal}), 1, "paper")
    moment = Moment(run, 1, picks=Picks(0))
    assert pictures_of(moment, ["discrete"])[0].detail == "4 cells: all background"


def test_a_lesson_shows_no_empty_plot_that_it_did_not_ask_for(four):
    def plots(cycle, **look):
        return [kind.name for kind, _ in plots_of(Moment(four, cycle, look=Look(**look)))]

    assert plots(0, of_lesson=True) == ["intervals"]
    assert plots(0, of_lesson=True, spotlight="tracks") == ["intervals", "tracks"]
    assert plots(0, of_lesson=True, plots=("workload",)) == ["workload"]
    assert plots(1, of_lesson=True) == plots(0) == ["intervals", "tracks", "workload"]


def test_a_windows_cached_labels_look_like_those_of_an_export(four):
    plot = drawn(Intervals, Moment(four, 5, picks=Picks(3)), 480)
    figure = plot.axes.figure

    def ink():
        figure.canvas.get_renderer().clear()
        figure.draw_artist(plot.names)
        pixels, alpha = np.dsplit(np.array(figure.canvas.buffer_rgba(), float), [3])
        return alpha.sum(), center_of_mass(alpha), (pixels * alpha).sum(axis=(0, 1)) / alpha.sum()

    amount, centre, colour = ink()
    plot.names.set_animated(True)
    assert ink() == (
        pytest.approx(amount, rel=0.03),
        pytest.approx(centre, abs=1),
        pytest.approx(colour, rel=0.02),
    )


def test_the_time_axis_ends_near_where_the_user_has_been(four, everywhere, monkeypatch):
    monkeypatch.setattr(four, "reached", 3)
    assert time_span(Moment(four, 3, compared_run=everywhere))[0] == 10
    monkeypatch.setattr(four, "reached", 34)
    assert time_span(Moment(four, 3, compared_run=everywhere))[0] == 40


@pytest.mark.parametrize("count", [26, 62, 130])
def test_the_race_names_every_class_legibly(count):
    labels = [chr(code) for code in (*range(65, 91), *range(97, 123), *range(192, 270))][:count]
    run = run_of(random_shapes(labels), by="class")
    for cycle in (0, run.cycle):
        moment = Moment(run, cycle)
        shares = dict(plots_of(moment))
        plot = drawn(Race, moment, 1020 * shares[Race] / sum(shares.values()))
        names = plot.names.labels
        assert [name.text for name in names] == labels and names[0].size >= 7.5
        assert [name.bold for name in names] == moment.state.active.tolist()
        centres = plot.axes.transData.transform([(name.x, name.y) for name in names])
        assert [plot.row_at(*centre) for centre in centres] == list(range(count))
        assert np.all((centres[:, 1] >= 0) & (centres[:, 1] < 156 - 19))
        levels = len({name.shift for name in names})
        room = levels * (centres[1, 0] - centres[0, 0]) * 72 / DPI
        assert np.median([text_width(name.text, name.size, True) for name in names]) < room
    assert moment.state.active.sum() == 1
    assert plot.points.get_offsets().tolist() == [[moment.state.leader, 0]]  # its bounds have met
    compared = dict(plots_of(Moment(run, 0, compared_run=run)))
    assert Race in compared and Workload in compared


def test_long_names_of_many_classes_stay_different_and_apart():
    run = run_of(random_shapes([f"specimen {k} of the wing" for k in range(72)]))
    for cycle in (0, run.cycle):
        plot = drawn(Race, Moment(run, cycle), 700)
        spans = {}
        for name in plot.names.labels:
            assert name.text == f"sp…{name.x}…"
            centre = plot.axes.transData.transform((name.x, 0))[0] * 72 / DPI
            half = text_width(name.text, name.size, name.bold) / 2
            spans.setdefault(name.shift, []).extend([centre - half, centre + half])
        assert len(plot.names.labels) > 20 and all(ends == sorted(ends) for ends in spans.values())
        names = [name.text for name in drawn(Intervals, Moment(run, cycle), 340).names.labels]
        assert len(set(names)) == len(names)


@pytest.mark.parametrize("by", ["pose", "class"])
@pytest.mark.parametrize(("side", "axes"), [(8, 2), (70, 2), (5, 3)])
def test_every_picture_draws_and_every_mark_has_a_key(by, side, axes):
    run = run_of(random_shapes("ab", side, axes), 3, by=by)
    picks = Picks(point=(5,) * axes, versus=1)
    for cycle, phase, overlay in ((0, 4, False), (run.cycle, 1, False), (run.cycle, 4, True)):
        look = Look(overlay, pictures=PICTURES, plots=PLOTS)
        moment = Moment(run, cycle, phase if cycle else 4, picks, look)
        layout = TileLayout(moment)
        legend = {text.text for text in compose(layout, moment, DARK, 8)[1].texts}
        for picture in (t.picture for t in layout.tiles if layout.opacity(t.picture.kind)):
            marks = [mark[0] for mark in (*picture.outlines, *picture.masks)]
            assert {key.label for key in marks} <= legend
    assert can_show(moment, "group") == (by == "class")


def test_the_numbers_in_the_pixels_add_up_to_the_bounds():
    moment = Moment(run_of("by-hand", None, "paper", "upper", 3), 0, picks=Picks(0))
    sums, pairs = (
        [eval(text.replace("−", "-")) for _, text in picture.labels]
        for picture in pictures_of(moment, ["sum", "pairs"])
    )
    lower, upper = moment.state.lower[0], moment.state.upper[0]
    assert (sum(sums), np.maximum(pairs, 0).sum()) == (21, 52)
    assert pytest.approx((lower, upper)) == (21 - 30, 52 - 30)
    assert np.maximum(sums, 0).sum() - 30 == pytest.approx(moment.problem.evidence()[0])


def test_the_sorted_pairs_frame_the_picked_cell():
    moment = Moment(run_of("by-hand", None, "paper", "upper", 3), 1, picks=Picks(0, (), (0, 3)))
    (picture,) = pictures_of(moment, ["pairs"])
    assert [box.tolist() for _, box, *_ in picture.outlines] == [[[0, 2], [2, 4]]]


@pytest.mark.parametrize("name", [RATES, MARGIN, DIFFERENCE])
def test_napari_has_the_colours_of_the_colour_bars(name):
    shares = np.linspace(0, 1, 9)
    on_canvas = ensure_colormap(for_napari(name)).map(shares)
    np.testing.assert_allclose(on_canvas, colour_map(name)(shares), atol=0.03)


def test_compared_numbers_get_digits_enough_to_differ():
    assert numbers(947.41, 947.44) == ["947.41", "947.44"]
    assert numbers(-26_664.2, -26_664.4, 5) == ["−26,664.2", "−26,664.4", "5.0"]
    assert numbers(947.41, 947.41, 3) == ["947.4", "947.4", "3"]


def test_why_shows_a_strategys_own_keys_or_none():
    def keyed(choice):
        return choice.candidates[-1], choice.candidates * 10.0

    for strategy, keys in ((keyed, ["30", "20", "10", "0"]), (lambda c: 3, ["none given"])):
        run = run_of("four-hypotheses", 1, "paper", strategy)
        moment, why = Moment(run, 1), run.search.explain(1)
        assert [row[1] for row in reasons.candidate_rows(moment, why)[1]] == keys
        assert ("gave no keys" in reasons.describe_choice(moment, why)) == (len(keys) == 1)


def test_a_first_difference_names_both_choices(four):
    branch = four.search.branch(4)
    branch.step(2)
    sentences = [narrate(Moment(four, c, compared_run=adopt(branch, ""))) for c in (4, 5, 6)]
    told = "this one refines A (64, 64), and the compared one refines A (40, 88)."
    assert [sentence.endswith(told) for sentence in sentences] == [False, True, False]


def test_a_game_ends_on_a_chart(four, monkeypatch):
    monkeypatch.setattr(four, "scores", {"upper": 90, "fewest possible": 30})
    assert Scores in dict(plots_of(Moment(four, 34))) and Scores not in dict(
        plots_of(Moment(four, 9))
    )
    plot = drawn(Scores, Moment(four, 34))
    assert [name.text for name in plot.names.labels] == ["fewest possible", "you", "upper"]
    assert [path.vertices[:, 0].max() for path in plot.bars.get_paths()] == [30, 34, 90]


@pytest.mark.parametrize("canvas_height", [400, 440, 480, 750])
def test_on_a_projector_pictures_grow_and_captions_and_colour_bars_are_whole(canvas_height):
    theme = DARK._replace(size=SIZE)
    moment = Moment(run_of("scanned-letter", 1, by="class"), 0)
    layout = TileLayout(moment, theme.size, aspect=1366 / canvas_height)
    usual = TileLayout(moment)
    assert np.ptp(usual.bounds[:, 0]) > 1.15 * np.ptp(layout.bounds[:, 0]) or canvas_height > 700
    assert np.array_equal(TileLayout(moment, theme.size, aspect=1).bounds, usual.bounds)
    zoom = canvas_height / np.ptp(layout.bounds[:, 0])
    raster = AnnotationRaster(layout, moment, theme, zoom, np.empty(0))
    texts = [run.text for run in raster.texts]
    assert {"121 offsets × 25 scalings", "upper − γ"} <= set(texts)
    assert not [text for text in texts if text.endswith("…")]


@pytest.mark.parametrize(("count", "width"), [(3, 548), (4, 548), (4, 953)])
def test_on_a_projector_a_row_is_folded_if_its_pictures_then_grow(four, count, width):
    look = Look(pictures=("field", "partition", "prior", "sum")[:count], spotlight="field")
    moment, canvas = Moment(four, 3, picks=Picks(0, point=(99, 99)), look=look), (660, width)
    usual, folded = TileLayout(moment), TileLayout(moment, SIZE, aspect=width / 660)
    before, zoom = ((canvas / np.ptp(layout.bounds, axis=0)).min() for layout in (usual, folded))
    assert zoom > 1.08 * before
    raster = AnnotationRaster(folded, moment, DARK, zoom, np.empty(0))
    height, width = raster.pixels.shape[:2]
    assert "selected cell" in [run.text for run in raster.texts]
    assert all(run.y < height and run.x + run.width <= width for run in raster.texts)
    assert np.array_equal(TileLayout(moment, SIZE, aspect=2.2).bounds, usual.bounds)


@pytest.mark.parametrize("quiet_at", [0, None])
def test_a_quiet_step_does_not_speak_of_gamma(quiet_at):
    plot = drawn(Intervals, Moment(run_of("by-hand"), 0, look=Look(quiet_at=quiet_at)))
    texts = [plot.axes.get_title("left"), *(label.text for label in plot.notes.labels)]
    assert ("γ" in "".join(texts)) == plot.gamma.get_visible() == (quiet_at is None)


def test_a_short_legend_begins_under_the_picture():
    moment = Moment(run_of("six-places"), 0, look=Look(pictures=("field",)))
    raster = AnnotationRaster(TileLayout(moment), moment, DARK, 4, np.empty(0))
    starts = {run.text: run.x for run in raster.texts}
    assert starts["a hypothesis"] > starts["Input BF"]


def test_an_export_shows_the_same_whether_or_not_more_is_pressed():
    plain, whole = (Moment(run_of("by-hand"), 0, look=Look(plain=p)) for p in (True, False))
    assert plots_of(plain) != plots_of(whole) == plots_of(plain.detached())
