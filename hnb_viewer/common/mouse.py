"""Tell a click from a drag, in napari's mouse callbacks."""

from collections.abc import Callable, Generator
from typing import Any

import numpy as np

_MAX_CLICK_MOVEMENT = 4  # screen pixels between press and release; more makes a drag


def follow_press(
    event: Any, dragged: Callable[[], object] = lambda: None
) -> Generator[None, None, bool]:
    """Yield until the button is released, and return whether it was a click.

    napari updates `event` in place at each yield. `dragged` is called at each move of a drag.
    """
    pressed, is_click = np.array(event.pos), True
    while True:
        yield
        # The release counts too: a quick drag on a busy machine may bring no move before it.
        is_click &= bool(np.abs(event.pos - pressed).max() <= _MAX_CLICK_MOVEMENT)
        if event.type != "mouse_move":
            return is_click
        if not is_click:
            dragged()
