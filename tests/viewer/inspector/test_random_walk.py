"""Whatever a user does, the window shows its page, and no correction is lost."""

import os

import numpy as np

from tests.core.pages.saved_folders import work_in
from tests.viewer.inspector.inspector_window import CTRL, Key, random_action


class Model:
    """The corrections of each page as the user left it, which it must have when it comes back."""

    def __init__(self):
        self.pages, self.faults, self.returns = {}, [], 0

    def watch(self, ui):
        ui.inspector.navigator.arrived.connect(lambda: self.arrive(ui.session))

    def arrive(self, session):
        page = session.inspection.page
        if (left := self.pages.get(page.scan.number)) not in (None, page):
            self.returns += 1
            self.faults += work_in(left.state) ^ work_in(session.snapshot.state)
        self.pages[page.scan.number] = page


def test_a_random_walk(on_book, tmp_path):
    ui, model = on_book, Model()
    model.arrive(ui.session)
    model.watch(ui)
    ui.click(ui.header.read)
    rng = np.random.default_rng(int(os.environ.get("HNB_SEED", 0)))
    for step in range(int(os.environ.get("HNB_WALK", 60))):
        random_action(ui, rng)
        if step % 4 == 3:
            ui.settle()
            ui.assert_shows_its_page()
        if step % 12 == 11:
            ui.tab("Letter").field.setFocus()
            if rng.random() < 0.5:
                ui.answer(tmp_path / "results")
                ui.key(Key.Key_S, CTRL)
            if corrects := bool(ui.letters):  # The dock closes while this is still under way.
                ui.session.look(lambda inspection: inspection.select(0))
                ui.session.edit(lambda inspection, n=step: inspection.accept(str(n)))
            ui.reopen(model.watch)
            assert not corrects or ui.letters[0].label == str(step)
        assert not model.faults
    assert model.returns >= 5
