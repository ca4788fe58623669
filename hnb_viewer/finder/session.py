"""The Shape finder's state: the user's choices, the plan that follows, and what was found."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from napari.layers import Image, Labels, Layer
from qtpy.QtCore import QObject, Signal

from hnb_core.finding.marks import Mark
from hnb_core.finding.rounds import Found
from hnb_core.problems.shapes import ShapeProblem
from hnb_viewer.common.background import BackgroundJobs
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.layers import find_layer, is_ours, user_layers
from hnb_viewer.common.messages import Kind, Message
from hnb_viewer.common.parts import timer
from hnb_viewer.common.placement import on_moved
from hnb_viewer.finder.inputs import Contrast, FieldSource, Pixels
from hnb_viewer.finder.plan import Choices, Plan, make_plan

_QUEUE = "finder"  # One job follows another, so that a field is never computed twice at once.


class FinderSession(QObject):
    """Any change of the choices stops the work under way, and makes a new plan.

    Attributes
    ----------
    found : Found or None
        What the last search of this image found.
    is_current : bool
        Whether that search had the present choices.
    """

    changed = Signal()  # of the layers on offer, the choices, the plan or what was found
    image_changed = Signal()  # another image is about to be searched, or none
    said = Signal(object)

    def __init__(self, parent: QObject, viewer: Any) -> None:
        super().__init__(parent)
        self.viewer, self.choices, self.plan = viewer, Choices(), Plan()
        self.found: Found | None = None
        self.is_current = False
        self.example_ids: list[Any] = []  # of the layers that hold examples
        self.jobs = BackgroundJobs(self)
        self.jobs.noted.connect(self.say)
        self.jobs.failed.connect(self.warn)
        self._image_id: Any = None
        self._known_ids: set[Any] = set()  # of the layers that were on offer at the last look
        self._connections, self._layer_connections = ExitStack(), ExitStack()
        self._layers_timer = timer(self, 0, self._follow_layers)  # once napari has added one
        for links in (self._connections, self._layer_connections):
            self.destroyed.connect(lambda _=None, links=links: links.close())

    # Following the viewer

    def attach(self) -> None:
        """Follow the viewer's list of layers."""
        events = self.viewer.layers.events
        for emitter in (events.inserted, events.removed, events.renamed):
            emitter.connect(self._on_layer_list)
            self._connections.callback(emitter.disconnect, self._on_layer_list)
        self._follow_layers()

    def detach(self) -> None:
        """Undo `attach`. Work goes on, and a change in the layers that are used is noticed."""
        self._connections.close()
        self._layers_timer.stop()

    def close(self) -> None:
        """Stop all work, and let go of the viewer."""
        self._layer_connections.close()
        self.jobs.close()

    @property
    def image(self) -> Layer | None:
        """The layer that is searched."""
        return find_layer(self.viewer, self._image_id)

    def offered(self) -> list[Layer]:
        """Return the layers that can be searched, or hold examples."""
        return user_layers(self.viewer, Image, Labels)

    # Choosing

    def use_image(self, layer: Layer | None) -> None:
        """Search another layer. The marks belong to the last one, and go."""
        if (layer and layer.unique_id) == self._image_id:
            return
        self._image_id = layer and layer.unique_id
        self.example_ids = [key for key in self.example_ids if key != self._image_id]
        self._start_afresh()

    def use_as_examples(self, layer_id: Any, used: bool) -> None:
        """Take examples from a layer, or stop doing so."""
        self.example_ids = [key for key in self.example_ids if key != layer_id] + [layer_id] * used
        self._use_layers()

    def change_field(self, **changes: Any) -> None:
        """Change how the image becomes a field. The arguments are those of `FieldSource`."""
        if self.choices.field is not None:
            self.choose(field=replace(self.choices.field, **changes))

    def add_mark(self, mark: Mark) -> None:
        self.choose(marks=(*self.choices.marks, mark))

    def clear_examples(self) -> None:
        """Forget all marks, layers and files."""
        self.example_ids = []
        self._use_layers(marks=(), files=())

    def choose(self, **changes: Any) -> None:
        """Change fields of `choices`."""
        self.choices = choices = replace(self.choices, **changes)
        self.is_current = False
        self.say()
        self.jobs.cancel(_QUEUE)
        self.jobs.submit("Preparing the preview", lambda _: make_plan(choices), self._show, _QUEUE)
        self.changed.emit()

    # Searching

    def find(self, search: Callable[[ShapeProblem, Job], Found]) -> None:
        """Search in the background, after a preview of the choices as they are."""
        self.choose()
        choices = self.choices

        def work(job: Job) -> Found:
            return search(make_plan(choices).problem(), job)

        def done(found: Found) -> None:
            self.found, self.is_current = found, True
            self.changed.emit()

        self.jobs.submit("Searching", work, done, _QUEUE)

    def save(self, folder: Path) -> None:
        """Write what was found, in the background."""
        if (found := self.found) is not None:
            wrote = f"Wrote labels.tif and found.csv in {folder}"
            self.jobs.submit(
                "Saving", lambda _: found.save(folder), lambda _: self.say(wrote), essential=True
            )

    def stop(self) -> None:
        self.jobs.cancel()
        self.say("Stopped.")

    def say(self, text: str = "", kind: Kind = Kind.NOTE) -> None:
        """Tell the user something, or by default take the last message away."""
        self.said.emit(Message(text, kind))

    def warn(self, text: str) -> None:
        self.say(text, Kind.ERROR)

    def _show(self, plan: Plan) -> None:
        self.plan = plan
        self.changed.emit()
        if plan.obstacle:
            self.warn(plan.obstacle)

    def _on_layer_list(self, event: Any) -> None:
        if event.type == "renamed" or not is_ours(event.value):
            self._layers_timer.start()

    def _follow_layers(self) -> None:
        """Search a newly opened image, unless marks would go unused. Forget deleted layers."""
        offered = self.offered()
        images = [layer for layer in offered if isinstance(layer, Image)]
        new = [layer for layer in images if layer.unique_id not in self._known_ids]
        self._known_ids = {layer.unique_id for layer in offered}
        for gone in set(self.example_ids) - self._known_ids:
            self.use_as_examples(gone, False)
        if self.image is None or (new and (self.is_current or not self.choices.marks)):
            self.use_image(next(iter([*new, *images, *offered]), None))
        elif new:
            self.say(f"To search “{new[0].name}”, choose it as the image. The marks then go.")
        self.changed.emit()

    def _start_afresh(self) -> None:
        image, self.plan, self.found = self.image, Plan(), None
        field = image and FieldSource(Pixels.of(self.viewer, image), Contrast.AUTOMATIC)
        self.choices = replace(self.choices, field=field, marks=(), typed=())
        self.image_changed.emit()
        self._use_layers()

    def _use_layers(self, **changes: Any) -> None:
        """Listen to the layers that are in use, and take the examples from them as they are now."""
        self._layer_connections.close()
        for layer in self.offered():
            if layer.unique_id in (self._image_id, *self.example_ids):
                edits = ("data", "paint") if isinstance(layer, Labels) else ("data",)
                self._layer_connections.callback(on_moved(layer, self._read_again, *edits))
        layers = filter(None, (find_layer(self.viewer, key) for key in self.example_ids))
        self.choose(layers=tuple(Pixels.of(self.viewer, layer) for layer in layers), **changes)

    def _read_again(self) -> None:
        """Follow a change in the pixels or the place of a layer that is in use."""
        if (image := self.image) is None or (old := self.choices.field) is None:
            return
        pixels = Pixels.of(self.viewer, image)
        if pixels.data.shape != old.image.data.shape:
            self._start_afresh()
        else:
            self._use_layers(field=replace(old, image=pixels))
