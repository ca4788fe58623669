"""Which of the viewer's images is the current page, and the list of all pages that are open."""

import weakref
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from napari.layers import Image

from hnb_core.files.images import read_image
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.errors import InputError, catch_notes
from hnb_viewer.common.layers import find_layer, is_ours, user_layers
from hnb_viewer.common.pixels import Plane, full_resolution
from hnb_viewer.common.placement import on_moved
from hnb_viewer.inspector.book import BOOK, BookPage, OpenBook, layer_properties

_PLACEMENT = ("scale", "translate", "rotate", "shear", "affine", "units")


Key = tuple[Any, ...]
"""What tells a page from all others. Its first part is that of the page's layer."""


class PageEntry(NamedTuple):
    """One page that can be shown: of a layer's book, a plane of a stack, or a whole flat image.

    `file` is None unless our reader opened it.
    """

    layer_id: Any
    number: int
    name: str
    key: Key
    file: BookPage | None


class PageRequest(NamedTuple):
    """How to get the page of a `PageEntry`. `load` is for a background job."""

    key: Key
    load: Callable[[], tuple[PageScan, OpenBook | None]]
    number: int
    name: str
    layer_name: str
    file: BookPage | None = None


def book_of(layer: Image) -> OpenBook | None:
    """Return the book that a layer shows, if our reader made it and its pixels are still ours."""
    book = layer.metadata.get(BOOK)
    return book if book is not None and layer.data is book.scan.pixels else None


class ScanLayers:
    """Keeps one of the user's images current, and the others out of sight.

    `changed` is called when the current page may have become another, and `moved` when its
    layer's placement has changed.
    """

    def __init__(self, viewer: Any, changed: Callable[[], None], moved: Callable[[], None]) -> None:
        self._viewer, self._changed, self._moved = viewer, changed, moved
        self._current: Any = None  # ids, as a layer may be a proxy
        self._hidden: set[Any] = set()
        self._data_versions: dict[Any, int] = {}
        self._links, self._layer_links = ExitStack(), ExitStack()
        self._working = False  # while this object itself changes the layers
        self.following = False  # whether selecting or showing an image makes it current
        for emitter, slot in (
            (viewer.layers.events.inserted, self._on_inserted),
            (viewer.layers.events.removed, self._on_change),
            (viewer.layers.events.renamed, self._on_change),
            (viewer.layers.selection.events.active, self._on_selected),
            (viewer.dims.events.point, self._on_change),
        ):
            _listen(self._links, emitter, slot)
        for layer in self.images():
            layer.events.visible.connect(self._on_visible)

    def images(self) -> list[Image]:
        """Return the user's images, the lowest first."""
        return user_layers(self._viewer, Image)[::-1]

    @property
    def layer(self) -> Image | None:
        """The current image."""
        return find_layer(self._viewer, self._current)

    def entries(self) -> list[PageEntry]:
        """Return the pages of all images."""
        return [
            PageEntry(layer.unique_id, n, _page_name(layer, n), self._key(layer, n), file)
            for layer in self.images()
            for n, file in enumerate(_files(layer))
        ]

    def requests(self) -> list[PageRequest]:
        """Say how to get each page. Of a stack, only the plane on show can be had."""
        return [
            self.request(layer, number)
            for layer in self.images()
            for number in ([self.number(layer)] if layer.ndim > 2 else range(_page_count(layer)))
        ]

    def number(self, layer: Image) -> int:
        """Return which of its pages a layer shows."""
        if (book := book_of(layer)) is not None:
            return book.index
        return self._plane_index(layer)[-1] if layer.ndim > 2 else 0

    def update_current(self) -> Image | None:
        """Choose a current image if there is none, show only that one, and return it."""
        images, active = self.images(), self._viewer.layers.selection.active
        if self.layer is None and images:
            selected = active and active.unique_id
            self._current = max(images[::-1], key=lambda x: x.unique_id == selected).unique_id
        self._layer_links.close()
        self._working = True
        for image in images:
            if image.visible and image.unique_id != self._current:
                self._hidden.add(image.unique_id)
            if image.visible != (image.unique_id == self._current):
                image.visible = image.unique_id == self._current
        self._working = False
        if (layer := self.layer) is not None:
            self._layer_links.callback(on_moved(layer, self._moved))
            _listen(self._layer_links, layer.events.data, self._on_data)
        return layer

    def choose(self, entry: PageEntry) -> None:
        """Make an entry's layer current, and slide a stack to its plane."""
        self._current = entry.layer_id
        if (layer := self.layer) is not None and layer.ndim > 2:
            pixel = [*self._plane_index(layer)[:-1], entry.number, 0, 0]
            self._viewer.dims.set_point(self._viewer.dims.ndim - 3, layer.data_to_world(pixel)[-3])

    def request(self, layer: Image, number: int) -> PageRequest:
        """Say how to get a page of a layer. This reads no pixel."""
        names = number, _page_name(layer, number), layer.name
        if (book := book_of(layer)) is not None:
            # A request may be kept for long, so it must not keep the pixels of the page on show.
            on_show, source, pages, opened = weakref.ref(book), book.source, book.pages, book.opened

            def turn() -> tuple[PageScan, OpenBook]:
                if (turned := on_show()) is None or turned.index != number:
                    turned = OpenBook(source, pages, number, pages[number].scan(), opened)
                return turned.scan, turned

            return PageRequest(self._key(layer, number), turn, *names, book.pages[number])
        plane, index_in_stack = Plane(self._viewer, layer), self._plane_index(layer)
        path, page = layer.source.path, self.number(layer)
        key = self._key(layer, page)
        name = f"{layer.name} {index_in_stack}"
        return PageRequest(key, lambda: (_scan_of(plane, name, path, page), None), *names)

    def show(self, layer: Image, book: OpenBook) -> None:
        """Let a layer of our reader's show another page of its book."""
        pixels, properties = book.scan.pixels, layer_properties(book)
        self._working = True
        if layer.rgb == properties["rgb"]:
            layer.metadata.update(properties["metadata"])
            layer.data, layer.name = pixels, properties["name"]
        else:  # A layer cannot change between grey and colour.
            properties |= {name: getattr(layer, name) for name in _PLACEMENT}
            place = [other.unique_id for other in self._viewer.layers].index(layer.unique_id)
            self._viewer.layers.insert(place, replacement := Image(pixels, **properties))
            self._viewer.layers.remove(layer)
            self._current = replacement.unique_id
        self._working = False
        self.update_current()

    def close(self) -> None:
        """Let go of the viewer, and show the images that were hidden."""
        self._links.close()
        self._layer_links.close()
        for image in self.images():
            image.events.visible.disconnect(self._on_visible)
            if image.unique_id in self._hidden:
                image.visible = True

    def _key(self, layer: Image, number: int) -> Key:
        if (book := book_of(layer)) is not None:
            return book.opened, number
        plane = (*self._plane_index(layer)[:-1], number) if layer.ndim > 2 else ()
        return layer.unique_id, self._data_versions.get(layer.unique_id, 0), plane

    def _plane_index(self, layer: Image) -> tuple[int, ...]:
        index = np.rint(layer.world_to_data(self._viewer.dims.point)[:-2]).astype(int)
        last = np.array(full_resolution(layer).shape[: len(index)], int) - 1
        return tuple(np.clip(index, 0, last).tolist())

    def _take(self, layer: Any) -> None:
        if isinstance(layer, Image) and not (is_ours(layer) or self._working):
            self._current = layer.unique_id
            self._changed()

    def _on_inserted(self, event: Any) -> None:
        if isinstance(event.value, Image) and not is_ours(event.value):
            event.value.events.visible.connect(self._on_visible)
            self._take(event.value)

    def _on_selected(self, event: Any) -> None:
        if self.following:
            self._take(self._viewer.layers.selection.active)

    def _on_visible(self, event: Any) -> None:
        if self.following and event.source.visible:
            self._take(event.source)

    def _on_data(self, event: Any) -> None:
        if not self._working:
            self._data_versions[self._current] = self._data_versions.get(self._current, 0) + 1
            self._changed()

    def _on_change(self, event: Any) -> None:
        if not self._working:
            self._changed()


def _listen(links: ExitStack, emitter: Any, slot: Callable[[Any], None]) -> None:
    emitter.connect(slot)
    links.callback(emitter.disconnect, slot)


def _page_count(layer: Image) -> int:
    if (book := book_of(layer)) is not None:
        return len(book.pages)
    return 1 if layer.ndim == 2 else int(full_resolution(layer).shape[layer.ndim - 3])


def _files(layer: Image) -> Sequence[BookPage | None]:
    book = book_of(layer)
    return book.pages if book else [None] * _page_count(layer)


def _page_name(layer: Image, number: int) -> str:
    book, count = book_of(layer), _page_count(layer)
    title: str = book.pages[number].title if book else layer.name
    return title if count == 1 else f"{number + 1} of {count} · {title}"


def _scan_of(plane: Plane, name: str, path: str | None, number: int) -> PageScan:
    """Return a plane as a scan. It names its file only if we would read the same pixels from it."""
    if plane.lazy:
        return PageScan(plane, name=name)
    pixels = plane[:, :]
    try:
        with catch_notes():
            same = path is not None and np.array_equal(read_image(path, number), pixels)
    except InputError:
        same = False
    return PageScan(pixels, Path(path), number) if path and same else PageScan(pixels)
