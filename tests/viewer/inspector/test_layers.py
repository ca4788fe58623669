"""The inspector on the user's own layers."""

import threading

import dask.array as da
import numpy as np

from hnb_core.files.images import read_image
from hnb_viewer.common.parts import Section
from hnb_viewer.inspector.overlay import LETTERS, SCRIBBLES


def test_the_users_own_layers(start, folders):
    ui, scan, read = start(), read_image(folders / "generated.png"), []

    def chunk(block, block_id=None):
        read.append((block_id, threading.current_thread() is threading.main_thread()))
        pixels = np.full(block.shape, 215, np.uint8)
        if block_id == (10, 10):
            pixels[:130, :210] = scan
        return pixels

    huge = da.zeros((20_480, 20_480), np.uint8, chunks=1024).map_blocks(chunk, meta=scan[:0, :0])
    reduced = [np.full((side, side), 215, np.uint8) for side in (1280, 640)]
    ui.viewer.add_image([huge, *reduced], multiscale=True, contrast_limits=(0, 255), name="huge")
    ui.settle()
    ui.on_page((10_240 + 90, 10_240 + 104))
    assert ui.letter.label == "M" and 0 < len({place for place, _ in read}) <= 9
    assert not any(on_gui_thread for _, on_gui_thread in read)
    assert max(ui.layer(LETTERS).data.shape) <= 4096

    stack = ui.viewer.add_image(np.stack([scan, scan[:, ::-1]]), name="stack")
    ui.settle()
    assert not ui.layer("huge").visible and ui.header.pages.count() == 3
    setup = ui.tab("Setup")
    for section in setup.findChildren(Section):
        section.unfold()
    ui.choose(ui.header.pages, "1 of 2 · stack")
    ink, paper = setup.tools.values()
    stem = int(np.argmax((scan[30:48] < 80).all(axis=0))) + 1.5
    ui.click(ink)
    ui.layer(SCRIBBLES).brush_size = 1
    ui.on_page((32, stem), (46, stem))
    assert "some paper too" in ui.message
    ui.click(paper)
    ui.on_page((10, 20), (10, 120))
    assert ui.session.inspection.page.uses_scribbles
    ui.click(ui.header.next)
    assert ui.viewer.dims.point[0] == 1 and SCRIBBLES not in ui.viewer.layers
    ui.click(ui.header.previous)
    assert set(np.unique(ui.layer(SCRIBBLES).data)) == {0, 1, 2}

    ui.viewer.dims.ndisplay = 3  # where napari cannot paint a flat layer, or draw an empty frame
    ui.viewer.layers.selection.active = ui.layer(SCRIBBLES)
    ui.press("e")  # napari's eraser
    ui.canvas.repaint()
    assert ui.layer(SCRIBBLES).mode == "pan_zoom" and ui.letter is None
    ui.viewer.dims.ndisplay = 2
    ui.session.overlay.fit()

    ui.viewer.layers.remove(ui.layer(LETTERS))
    ui.on_page((90, 104))
    assert ui.letter.label == "M"
    ui.assert_shows_its_page()
    ui.viewer.layers.selection.active = stack
    stack.mode, before = "transform", ui.session.snapshot
    ui.on_page((40, 32))
    assert ui.session.snapshot is before  # a tool of napari's starts nothing of ours
