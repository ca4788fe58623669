"""Open the explorer from a script."""

from typing import Any

import napari
from qtpy.QtCore import QEventLoop, Qt
from qtpy.QtWidgets import QApplication, QDockWidget

from hnb_core import InputError, Search
from hnb_viewer.control.controller import Controller
from hnb_viewer.model.adoption import adopt
from hnb_viewer.model.scenes import FIRST_SCENE, scene
from hnb_viewer.widgets.explorer import Explorer, explorer_of, session_of


def explore(target: Search | str = FIRST_SCENE, *, viewer: Any = None) -> Explorer:
    """Show a search in napari, and return once it is shown.

    In a script, call ``napari.run()`` afterwards to keep the window open.

    Parameters
    ----------
    target : Search or str
        A search, which is shown at its last cycle, or the name of a scene.
    viewer : napari.Viewer, optional
        By default, a new one. If it has an explorer already, that one is used.

    Returns
    -------
    Explorer
        With `step()`, `seek(cycle)`, `cycle` and `viewer`.
    """
    if not isinstance(target, Search | str):
        raise InputError(f"explore takes a Search or a scene's name, not a {type(target).__name__}")
    source = scene(target) if isinstance(target, str) else None
    explorer = explorer_of(new_viewer() if viewer is None else viewer)
    controller = session_of(explorer).controller
    if source is not None:
        controller.start(source)
    elif isinstance(target, Search):
        controller.prepare(lambda job: adopt(target, "your search"))
    while (job := controller.worker.job) is not None and not job.finished:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        controller.worker.join(0.02)
    controller.wait()
    return explorer


def new_viewer(controller: Controller | None = None) -> Any:
    """Open a viewer that fills the screen, with an explorer."""
    viewer = napari.Viewer(title="Hypothesize and Bound", show=False)
    window = explorer_of(viewer, controller).window()
    viewer.show()
    window.setGeometry(window.screen().availableGeometry())  # in case no one maximises it
    window.showMaximized()
    left = [window.findChild(QDockWidget, name) for name in ("layer controls", "layer list")]
    if all(left):  # the explorer has many layers
        window.resizeDocks(left, [1, window.height()], Qt.Orientation.Vertical)
    return viewer
