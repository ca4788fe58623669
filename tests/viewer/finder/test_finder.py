"""From opening an image to a Labels layer, by clicks and keys."""

import threading

import dask
import dask.array as da
import numpy as np
import tifffile
from PIL import Image
from qtpy.QtCore import QPoint, Qt
from qtpy.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QPushButton
from scipy import ndimage
from skimage import data, draw, filters, segmentation

from hnb_core.files import images
from hnb_viewer.common.placement import to_world
from hnb_viewer.explorer.widgets.explorer import Explorer
from hnb_viewer.finder import results
from hnb_viewer.plugin import readers
from tests.viewer.explorer.shown import assert_shows_its_trace

ELL = np.zeros((12, 8), np.uint8)
ELL[:, :3] = ELL[-3:] = 1


def assert_same_objects(labels, truth, least_overlap):
    """Each true object has one label of its own, and there is no other."""
    numbers = range(1, truth.max() + 1)
    matches = [np.bincount(labels[truth == number]).argmax() for number in numbers]
    assert sorted(matches) == list(numbers) and labels.max() == truth.max()
    for number, match in zip(numbers, matches, strict=True):
        ours, true = labels == match, truth == number
        assert (ours & true).sum() / (ours | true).sum() > least_overlap


def coins_by_watershed():
    image = data.coins()
    seeds = np.select([image < 30, image > 150], [1, 2])
    coins = ndimage.binary_fill_holes(segmentation.watershed(filters.sobel(image), seeds) == 2)
    return ndimage.label(ndimage.binary_opening(coins, iterations=4))[0]


def test_the_coins_from_a_photograph_to_a_search_and_back(open_with, tmp_path):
    window = open_with(Explorer)
    viewer = window.viewer
    Image.fromarray(data.coins()).save(tmp_path / "coins.png")
    (photo,) = viewer.open(tmp_path / "coins.png", plugin="hnb-viewer")
    window.settle()
    assert window.widget(Explorer).active and not window.widget(Explorer).others()
    assert np.allclose(viewer.scene.camera.center[-2:], (151, 192), atol=2)
    window.press("w")
    finder = window.finder
    places = [b.mapTo(finder, QPoint()) for b in finder.findChildren(QPushButton)]
    kinds = QAbstractButton, QComboBox, QLineEdit
    assert sum(w.isVisible() for kind in kinds for w in finder.findChildren(kind)) <= 12
    assert all(name.toolTip() for name in finder.poses.findChildren(QLabel) if name.text())
    for row, column in ((54, 44), (124, 205), (260, 172)):
        window.drag((row, column), (row + 5, column + 8))
    assert "hypotheses" in finder.poses.cost.text() and "MB" in finder.poses.cost.text()
    window.click(finder.results.all)
    assert window.actions == 4  # and before them, opening the file and one key
    assert_same_objects(window.labels.data, coins_by_watershed(), 0.8)
    assert finder.results.table.rowCount() == len(window.labels.features) == 24
    assert places == [b.mapTo(finder, QPoint()) for b in finder.findChildren(QPushButton)]
    assert finder.results.table.height() > 150
    assert window.main.height() <= 768 and 384 * viewer.scene.camera.zoom > 600

    hit = window.hits[window.labels.data[124, 205] - 1]
    window.drag((124, 205))
    explorer = window.explorer
    assert explorer.run.cycle == 0 and explorer.run.by_class and not finder.isVisible()
    assert explorer.view.layout.overlay and 384 * viewer.scene.camera.zoom > 450
    explorer.click(explorer.transport.end)
    assert explorer.moment.member(0) == hit.index
    assert_shows_its_trace(explorer)
    for place in ((54, 44), (124, 102)):  # The second lies under the map of the first's answer.
        window.drag(place)
        assert explorer.moment.picks.question == f"near {place}"
    window.click(explorer.explorer._exits.back)
    assert finder.isVisible() and window.labels.visible and len(viewer.layers) == 5
    corner, rest = (finder.results.table.item(hit.round, x).text() for x in (2, 3))
    name = explorer.run.search.problem.describe(hit.index)
    assert f"shape {corner} {rest}".removesuffix(" ×1") == name
    window.press(Qt.Key.Key_F4)
    assert explorer.explorer.active and explorer.run.source.title.endswith(f" {hit.round + 1}")
    window.press("w")

    window.answer(tmp_path / "out")
    window.control("s", widget=finder.results.table)
    assert (tifffile.imread(tmp_path / "out" / "labels.tif") == window.labels.data).all()
    viewer.window.remove_dock_widget(finder)
    window.settle()
    assert "found in coins" in viewer.layers and "examples" not in viewer.layers
    assert [x.name for x in viewer.layers if "BF" in x.name] == ["input BF"]  # the Explorer's own
    assert (photo.data == data.coins()).all()


def test_turned_dark_grains_by_boxes_and_red_ones_by_scribbles(open_with):
    rng, truth = np.random.default_rng(3), np.zeros((100, 150), int)
    centres = [(25 + 50 * i, 25 + 50 * j) for i in range(2) for j in range(3)]
    for number, centre in enumerate(centres, 1):
        truth[draw.ellipse(*centre, 15, 6, rotation=0.9 * number)] = number
    colours = np.array([(220, 220, 210), *[(150, 40, 40)] * 4, *[(40, 60, 150)] * 2])
    image = colours[truth] + rng.normal(0, 5, (*truth.shape, 3))
    window = open_with()
    finder = window.finder
    window.click(finder.results.all)
    assert "Open an image" in window.message
    window.viewer.add_image(image.clip(0, 255).astype(np.uint8), rgb=True)
    window.settle()
    window.drag((50, 50))
    assert "no shape at a dab" in window.message
    window.click(finder.prior.undo)
    window.click(finder.prior.box)
    centre = window.viewer.scene.camera.center
    for row, column in centres[:2]:
        window.drag((row - 20, column - 20), (row, column), (row + 20, column + 20))
    assert window.viewer.scene.camera.center == centre and list(window.plan.priors) == ["shape"]
    window.type(finder.poses.ranges["sizes"], "1, big")
    assert "not a list of numbers" in window.message and len(window.plan.marked) == 2
    window.type(finder.poses.ranges["sizes"], "1")
    window.click(finder.results.all)
    assert_same_objects(window.labels.data, truth, 0.8)
    window.click(finder.field.faint)
    assert finder.session.choices.field.faint and not window.labels.visible

    window.labels.data[0, 0] = 9  # Edited results are kept.
    window.click(finder.field.shape)
    window.drag((24, 24), (26, 26))
    window.click(finder.field.ground)
    window.drag((50, 100), (75, 125), (75, 75))
    window.click(finder.results.all)
    assert_same_objects(window.labels.data, truth * (truth <= 4), 0.8)
    assert sum(layer.name.startswith("found in") for layer in window.viewer.layers) == 2
    window.click(finder.prior.classes)
    assert list(window.plan.priors) == ["example 1", "example 2"]


def test_a_volume_with_a_voxel_spacing(open_with, tmp_path):
    truth, grid = np.zeros((24, 48, 48), int), np.indices((24, 48, 48)).T * (2, 1, 1)
    for number, (*centre, radius) in enumerate([(10, 12, 12, 7), (36, 14, 34, 8), (24, 35, 22, 6)]):
        truth[(np.linalg.norm(grid - centre, axis=-1) < radius).T] = number + 1
    volume = 900 + 400 * (truth > 0) + np.random.default_rng(0).normal(0, 30, truth.shape)
    window = open_with()
    viewer = window.viewer
    metadata = {"axes": "ZYX", "spacing": 2}
    tifffile.imwrite(tmp_path / "a.tif", volume.astype(np.uint16), imagej=True, metadata=metadata)
    viewer.add_labels(np.zeros((60, 2, 2), np.uint8), name="deeper")
    viewer.open(tmp_path / "a.tif", plugin="hnb-viewer")
    window.settle()
    assert viewer.dims.point[0] == 24
    viewer.dims.set_point(0, 55)
    window.drag((12, 12))  # outside the volume, where there is nothing to paint on
    window.click(window.finder.prior.dab)
    viewer.dims.set_point(0, 10)
    window.drag((12, 12))
    window.click(window.finder.results.all)
    assert_same_objects(window.labels.data, truth, 0.8)
    assert window.plan.poses["spacing"] == list(window.labels.scale) == [2, 1, 1]
    viewer.layers.save(str(tmp_path / "found.tif"), selected=True, plugin="napari")
    assert (tifffile.imread(tmp_path / "found.tif") == window.labels.data).all()

    viewer.dims.set_point(0, 24)
    number, table = window.labels.data[12, 35, 22], window.finder.results.table
    assert table.item(number - 1, 2).text() == "(10, 30, 17)"
    assert np.rint(window.labels.features["centre_1"][number - 1]) == 35
    window.click(table.viewport(), table.visualItemRect(table.item(number - 1, 2)).center())
    assert window.explorer.run.source.title == f"a, result {number}"
    viewer.dims.set_point(0, 0)
    window.explorer.click(window.explorer.transport.end)
    window.press(Qt.Key.Key_Home)
    window.press(Qt.Key.Key_End)
    assert abs(viewer.dims.point[0] - 24) <= 2
    scales = {tile.picture.scale for tile in window.explorer.view.layout.tiles}
    assert [scale.title for scale in scales].count("P(shape)") == 1


def test_a_movie_is_asked_about_opened_whole_and_searched_for_a_file(open_with, tmp_path):
    movie = np.zeros((5, 40, 50), np.uint8)
    movie[2, 11:23, 20:28] = 255 * ELL
    tifffile.imwrite(tmp_path / "movie.tif", movie, photometric="minisblack")
    Image.fromarray(255 * ELL).save(tmp_path / "ell.png")
    window = open_with()
    window.viewer.window.remove_dock_widget(window.finder)
    window.viewer.open(tmp_path / "movie.tif", plugin="hnb-viewer")
    window.settle()
    assert not window.viewer.window.dock_widgets
    window.reply("Find shapes")
    window.settle()
    window.answer(tmp_path / "ell.png")
    window.click(window.finder.prior.files)
    window.click(window.finder.results.best)
    assert list(window.hits[0].offset) == [2, 11, 20] and "Proved" in window.message


def test_a_missed_shape_is_listed_and_leads_to_its_search(open_with, tmp_path):
    image = np.full((50, 90), 230, np.uint8)
    image[draw.disk((25, 15), 7)] = image[21:29, 40:80] = 20
    Image.fromarray(image).save(tmp_path / "a.png")
    (tmp_path / "bad.png").write_text("no image")
    window = open_with()
    finder, table = window.finder, window.finder.results.table
    window.answer(tmp_path / "bad.png", tmp_path / "a.png")
    window.click(finder.field.open)
    assert "⚠" in window.message and "bad.png" in window.message
    window.click(finder.field.open)
    window.control("s")
    assert "nothing to save" in window.message
    window.drag((5, 5))
    assert "The input BF shows no shape" in window.message
    window.control("z")
    assert not finder.session.choices.marks
    brush = window.layer("examples").brush_size
    window.press("]")
    assert window.layer("examples").brush_size == brush + 1
    window.press(Qt.Key.Key_Escape)
    assert finder.tools.current is None
    window.press(Qt.Key.Key_F3)
    window.drag((15, 5), (35, 25))
    assert [mark.kind for mark in finder.session.choices.marks] == ["box"]
    window.click(finder.results.all)
    missed, tint = finder.session.found.passed_over[0], window.viewer.layers["input BF"].colormap
    assert [table.item(row, 0).text() for row in (0, 1)] == ["1", "×"]
    text = finder.results.text
    assert text.document().lineCount() > 4 and not text.verticalScrollBar().maximum()
    assert list(window.viewer.layers["numbers"].features["number"][:2]) == ["1", "×"]

    window.drag(missed.centre)
    explorer = window.explorer
    explorer.click(explorer.transport.end)
    assert explorer.moment.gamma == missed.evidence and explorer.explorer._tabs.current == "Why"
    assert explorer.moment.member(0) == missed.index != explorer.moment.state.best(0)  # a tie
    assert np.array_equal(window.layer("input BF").colormap.colors, tint.colors)
    window.click(explorer.explorer._exits.back)
    assert table.selectedItems()[0].text() == "×"
    finder.results.least_fit.setValue(0)
    window.click(finder.results.all)
    assert table.item(1, 0).text() == "2" and not table.selectedItems()

    window.click(finder.field.shape)
    window.drag((25, 15))
    window.control("z")
    assert not finder.session.choices.field.scribbles.any() and finder.session.choices.marks
    window.control("z", Qt.KeyboardModifier.ShiftModifier)
    assert finder.session.choices.field.scribbles[25, 15] == 1


def test_only_print_is_taken_for_a_page(tmp_path, monkeypatch):
    inspected, decoded, as_scan = [], [], images.as_scan
    monkeypatch.setattr(readers, "_workspaces_in_sight", list)
    monkeypatch.setattr(readers, "_soon", lambda action: None)
    monkeypatch.setattr(readers, "show_soon", inspected.append)
    monkeypatch.setattr(images, "as_scan", lambda pixels: decoded.append(1) or as_scan(pixels))
    print_ = np.tile(np.pad(255 - 255 * ELL, 4, constant_values=255), (5, 12))
    for image in (print_, data.coins(), data.camera(), np.full((9, 9), np.nan, np.float32)):
        tifffile.imwrite(tmp_path / "a.tif", image)
        ((pixels, *_),) = readers.read_image(str(tmp_path / "a.tif"))
        assert inspected == ["Page inspector"] * (image is print_) and len(decoded) == 1
        np.testing.assert_array_equal(pixels, image)
        del inspected[:], decoded[:]


def test_a_priors_scale_and_rotation_count_and_results_lie_on_a_lazy_layer(open_with):
    readers = set()

    def read(block):
        readers.add(threading.current_thread())
        return block

    large, field = ELL.repeat(2, 0).repeat(2, 1), np.zeros((40, 60), np.uint8)
    field[5:29, 5:21], field[11:23, 40:48] = large, ELL
    lazy = da.from_array(field, chunks=20).map_blocks(read, meta=field)
    window = open_with()
    viewer, finder = window.viewer, window.finder
    place = {"scale": (0.5, 0.5), "rotate": 30, "translate": (300, -900), "units": "mm"}
    with dask.config.set(scheduler="synchronous"):
        layer = viewer.add_image(lazy, name="field", contrast_limits=(0, 1), **place)
        viewer.add_labels(np.rot90(large, -1), name="ell", scale=(250, 250), rotate=120, units="um")
        window.settle()
    assert readers - {threading.main_thread()}
    window.take_examples_from("ell")
    assert np.array_equal(window.plan.priors["ell"], ELL)
    window.click(finder.results.best)
    assert list(window.hits[0].offset) == [11, 40]
    layer.translate = 310, -905
    window.settle()
    window.click(finder.results.all)
    assert [list(hit.offset) for hit in window.hits] == [[11, 40]]
    np.testing.assert_allclose(window.labels.data_to_world((5, 8)), layer.data_to_world((5, 8)))

    window.drag(to_world(viewer, layer, (12.5, 41.5))[0])
    explorer = window.explorer
    explorer.choose(explorer.tab("Problem").basic.by, "pose")
    explorer.click(explorer.transport.end)
    for move in (lambda: None, lambda: setattr(layer, "translate", (307, -903))):
        move()
        ours = window.layer("input BF")
        np.testing.assert_allclose(ours.data_to_world((5, 8)), layer.data_to_world((5, 8)))
        assert ours.units == layer.units
    window.settle()
    window.drag(to_world(viewer, layer, (12.5, 41.5))[0])
    assert explorer.moment.picks.point == (12, 41)


def test_a_search_can_be_stopped_and_layers_deleted(open_with, monkeypatch):
    def endless(problem, least_fit, progress, cancel):
        while True:
            progress(1, 4)
            threading.Event().wait(0.01)

    monkeypatch.setattr(results, "find_all", endless)
    window = open_with(Explorer)
    viewer = window.viewer
    (coins,) = viewer.open_sample("hnb-viewer", "coins")
    window.settle()
    finder = window.finder
    window.click(finder.prior.paint)
    window.drag((20, 20), (20, 60))
    assert window.plan.priors["example 1"].shape[1] > 40
    window.click(finder.results.all, settle=False)
    window.qtbot.waitUntil(lambda: window.message == "Searching … 25%")
    window.click(finder.results.stop)
    finder.session.jobs.wait()
    assert window.message == "Stopped." and finder.session.found is None

    viewer.layers.remove(viewer.layers["examples"])
    window.click(finder.prior.dab)
    window.drag((124, 205))
    assert len(window.plan.marked) == 2
    viewer.layers.remove(coins)
    window.settle()
    assert not len(viewer.layers) and not finder.prior.isEnabled()
