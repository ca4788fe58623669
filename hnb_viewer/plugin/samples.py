"""What File > Open Sample offers."""

from functools import partial

from hnb_viewer.plugin.readers import LayerData, read_scan, scan_layer


def degraded_letter() -> list[LayerData]:
    from hnb_core.data import data_path

    return read_scan(data_path("letters/degraded-letter.png"))


def scanned_page() -> list[LayerData]:
    from skimage.data import page

    return [scan_layer(page(), "scikit-image's page")]


def _fetched(name: str) -> list[LayerData]:
    from napari.utils.notifications import show_info

    from hnb_core.letters.samples import CREDIT, fetch_page

    layers = read_scan(fetch_page(name))
    layers[0][1]["metadata"]["credit"] = CREDIT
    show_info(CREDIT)
    return layers


browned = partial(_fetched, "browned")
underlined = partial(_fetched, "underlined")
catalogue = partial(_fetched, "catalogue")
show_through = partial(_fetched, "show-through")
