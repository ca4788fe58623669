import numpy as np

from hnb_core.files.images import read_image, read_mask
from hnb_core.pages.layout import find_layout
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.support.boxes import bounding_box
from hnb_core.support.errors import catch_notes
from tests.core.pages.layout.sheet import f_measure, ink_of


def test_the_ink_of_real_pages(shared_data):
    scores = []
    for truth in (shared_data / "pixel-truth").glob("*-truth.png"):
        with catch_notes():
            layout = find_layout(read_image(truth.with_name(truth.name.replace("-truth", ""))))
        scores.append(f_measure(layout.ink, ~read_mask(truth)))
    assert np.mean(scores) >= 0.867


def test_the_lines_of_a_real_page(shared_data):
    truth = read_transcription(shared_data / "books" / "black-brieetli" / "1.xml")
    with catch_notes():
        layout = find_layout(read_image(truth.find_image()))
    boxes = [bounding_box(ink_of(strip, layout.upright)) for strip in layout.strips]
    assert np.abs(np.subtract(boxes, [line.box for line in truth.lines])).max() < 30
