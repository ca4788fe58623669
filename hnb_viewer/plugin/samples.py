"""What File > Open Sample offers."""

from collections.abc import Callable
from functools import partial

from hnb_viewer.common.titles import FINDER, INSPECTOR
from hnb_viewer.plugin.readers import LayerData, read_scan, show_soon, window_viewer


def degraded_letter() -> list[LayerData]:
    from hnb_core.support.data import data_path

    return read_scan(data_path("letters/degraded-letter.png"))


def scanned_page() -> list[LayerData]:
    from skimage.data import page

    show_soon(INSPECTOR)
    return [(page(), {"name": "scikit-image's page", "contrast_limits": (0, 255)}, "image")]


def coins() -> list[LayerData]:
    from skimage import data

    show_soon(FINDER)
    return [(data.coins(), {"name": "coins"}, "image")]


def _sample_page(name: str) -> list[LayerData]:
    """Return a sample page's layer, and show its credit.

    If there is a window, the download runs on another thread, so that the user can cancel it.
    """
    from napari.utils.notifications import show_info

    if window_viewer() is None:
        layers = _download(name)
    else:
        from hnb_viewer.common.progress import wait_for

        layers = wait_for("Fetching the sample page", lambda job: _download(name, job.count))
        show_soon(INSPECTOR)  # which the reader cannot do from that thread
    show_info(layers[0][1]["metadata"]["credit"])
    return layers


def _download(name: str, progress: Callable[[int, int], None] | None = None) -> list[LayerData]:
    from hnb_core.pages.samples import CREDIT, fetch_page

    layers = read_scan(fetch_page(name, progress=progress))
    layers[0][1]["metadata"]["credit"] = CREDIT
    return layers


browned = partial(_sample_page, "browned")
underlined = partial(_sample_page, "underlined")
catalogue = partial(_sample_page, "catalogue")
show_through = partial(_sample_page, "show-through")
