"""Whatever a user does, the window shows its page."""

import os

import numpy as np

from tests.viewer.inspector.inspector_window import random_action


def test_a_random_walk(on_book):
    ui = on_book
    ui.click(ui.header.read)
    rng = np.random.default_rng(int(os.environ.get("HNB_SEED", 0)))
    for step in range(int(os.environ.get("HNB_WALK", 60))):
        random_action(ui, rng)
        if step % 4 == 3:
            ui.settle()
            ui.assert_shows_its_page()
