"""Joins the current page's inspection to napari's layers and to Qt's event loop."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from qtpy.QtCore import QObject, Signal

from hnb_core.support.boxes import area, intersection
from hnb_core.support.errors import InputError, catch_notes
from hnb_viewer.common import background_compiler
from hnb_viewer.common.background import BackgroundJobs
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import sentence
from hnb_viewer.common.parts import timer
from hnb_viewer.inspector.inspection import Inspection, Snapshot, warm_up
from hnb_viewer.inspector.overlay import Overlay
from hnb_viewer.inspector.preferences import Preferences
from hnb_viewer.inspector.scan_layers import ScanLayers
from hnb_viewer.inspector.sorts.open_books import OpenBooks

# Jobs on the first queue are short and keep their order. Those on the second may take a minute.
PAGE_QUEUE, READING_QUEUE = "page", "reading"
NO_PAGE = "Open a scan first: drop it on the window, or use a button above."

_DRAFT_MS = 1000
_KEEPING = "Keeping your changes"

Action = Callable[..., str | None]


class ActionResult(NamedTuple):
    """What a background action leaves to show. It has no snapshot if another action follows."""

    snapshot: Snapshot | None
    message: str
    failed: bool


class InspectorSession(QObject):
    """What all parts of the inspector share.

    Attributes
    ----------
    inspection : Inspection or None
        That of the current page. Only jobs on `PAGE_QUEUE` may change it.
    snapshot : Snapshot or None
        What is on show.
    books : OpenBooks
    readings, stops : int
        They grow whenever a page has been read, and whenever the user presses Stop or quits.
    """

    changed = Signal()  # another snapshot is on show
    said = Signal(str, bool)  # a message, and whether it is an error
    scans_changed = Signal()  # the viewer's images, or the current one, may have changed
    options_changed = Signal()
    clicked = Signal()  # the page was clicked, and the action that selects its letter has begun
    escaped = Signal()  # Esc was pressed on one of our layers

    def __init__(self, viewer: Any, parent: QObject) -> None:
        super().__init__(parent)
        self.viewer, self.preferences = viewer, Preferences.load()
        self.inspection: Inspection | None = None
        self.snapshot: Snapshot | None = None
        self.books, self.readings, self.stops = OpenBooks(), 0, 0
        self.jobs = BackgroundJobs(self)
        self.jobs.failed.connect(self.say_error)
        self.jobs.noted.connect(self.say)
        self._held = False
        self._warm_up: Job | None = None
        self._scans_timer = timer(self, 0, self.scans_changed)  # after napari has finished
        self._to_keep: set[Inspection] = set()
        self._draft_timer = timer(self, _DRAFT_MS, self.keep_drafts)
        layer_keys = {
            "Control-Z": lambda: self.edit(Inspection.undo),
            "Control-Shift-Z": lambda: self.edit(Inspection.redo),
            "Escape": lambda: self.escaped.emit(),
        }
        self.overlay = Overlay(
            viewer,
            lambda *stroke: self.edit(Inspection.paint, *stroke, follow=False),
            lambda marks: self.edit(Inspection.scribble, marks, self.options, follow=False),
            layer_keys,
        )
        self.scans = ScanLayers(viewer, self._scans_timer.start, self.overlay.place)

    @property
    def learned_priors(self) -> Path | None:
        """Where the priors of the current page's book are kept, whether or not it has any yet."""
        return self.inspection.learned_type if self.inspection else None

    @property
    def options(self) -> dict[str, Any]:
        """The keywords with which the current page is read."""
        return self.preferences.reading_options(self.learned_priors)

    @property
    def scan_folder(self) -> str:
        """The folder of the current scan, in which file dialogs start, or "" if it has none."""
        path = self.snapshot.scan.path if self.snapshot else None
        return str(path.resolve().parent) if path else ""

    @property
    def editing(self) -> bool:
        """Whether a correction is under way that `snapshot` does not show yet."""
        return self.inspection is not None and self.inspection.latest_edit in self.jobs.pending

    @property
    def awaited(self) -> Job | None:
        """The job of the latest action on the current page, until its result is shown."""
        job = self.inspection.latest_job if self.inspection else None
        return job if job in self.jobs.pending else None

    def look(
        self, action: Action, *arguments: Any, follow: bool = True, quiet: bool = False
    ) -> Job | None:
        """Run a method of `Inspection` that makes no correction, and show the result.

        With `follow`, the camera follows the selected letter. With `quiet`, the last message stays.
        """
        self.run(self.inspection, action, *arguments, follow=follow, quiet=quiet)
        return self.awaited

    def edit(self, action: Action, *arguments: Any, follow: bool = True) -> None:
        """Like `look`, for a correction. Quitting waits until that is in the page's draft."""
        self.run(self.inspection, action, *arguments, follow=follow, essential=True)

    def run(
        self,
        inspection: Inspection | None,
        action: Action,
        *arguments: Any,
        follow: bool = False,
        essential: bool = False,
        quiet: bool = False,
    ) -> None:
        """Run an action on a page, which need not be the current one any more."""
        if inspection is None:
            self.say_no_page()
            return

        def work(job: Job) -> ActionResult:
            with catch_notes() as notes:
                try:
                    message, failed = action(inspection, *arguments) or "", False
                except InputError as error:
                    message, failed = sentence(str(error)), True
            message = " ".join(filter(None, [message, *map(sentence, notes)]))
            # Keys may come faster than letters are drawn, so only the last of them is.
            later = inspection.latest_job or job
            overtaken = later.started > job.started and not later.cancelled
            return ActionResult(None if overtaken else inspection.snapshot(), message, failed)

        def done(result: ActionResult) -> None:
            if inspection.drafts.out_of_date:
                self.keep_soon(inspection)
            if inspection is self.inspection:
                if result.snapshot is not None:
                    self.show(result.snapshot, follow)
                if result.message or not quiet:
                    self.said.emit(result.message, result.failed)
            elif result.message:
                self.said.emit(f"{inspection.name}: {result.message}", result.failed)

        description = "Making your change" if essential else "Reading the letter"
        inspection.latest_job = self.jobs.submit(description, work, done, PAGE_QUEUE, essential)
        if essential:
            inspection.latest_edit = inspection.latest_job
            self.keep_soon(inspection)
            self.jobs.changed.emit()  # now that `editing` knows of the job

    def afterwards(self, then: Callable[[], object]) -> None:
        """Call a function once the actions that are under way have been shown."""
        self.jobs.submit("Waiting for your changes", lambda job: None, lambda _: then(), PAGE_QUEUE)

    def show(self, snapshot: Snapshot | None, follow: bool = False) -> None:
        """Put a snapshot of the current page on the canvas and in the panel."""
        before = self.snapshot.box if self.snapshot else None
        self.snapshot, scan = snapshot, self.scans.layer
        if scan is None:
            self.overlay.clear()
        elif snapshot is None:
            self.overlay.blank()
        elif not self._held:
            self.overlay.show(scan, snapshot)
            if follow and (box := snapshot.box) is not None:
                if before is not None and area(intersection(before, box)):
                    self.overlay.bring_into_view(box, margin=0)  # It was only corrected.
                else:
                    self.overlay.bring_into_view(box)
        self.changed.emit()

    @contextmanager
    def drawing_held(self, held: bool) -> Iterator[None]:
        """Leave the layers alone during a brush stroke, which new data would wipe out."""
        self._held = held
        try:
            yield
        finally:
            self._held = False

    def change_preferences(self, **changes: Any) -> None:
        """Read with other options from now on, and at the next start."""
        for name, value in changes.items():
            setattr(self.preferences, name, value)
        self.save_preferences()
        self.options_changed.emit()
        if self.inspection is not None:
            self.look(Inspection.refresh, self.options, follow=False)

    def use_library(self, path: Path, message: str = "") -> None:
        """Read with a library file of the user's from now on."""
        self.change_preferences(library=str(path.resolve()), use_learned=False)
        self.afterwards(lambda: self.say(f"{message} Letters are read with {path.name}.".strip()))

    def stop(self) -> None:
        """Cancel the jobs that can be cancelled, except those that open a page or a letter."""
        for queue in {job.queue for job in self.jobs.pending} - {PAGE_QUEUE, None}:
            self.jobs.cancel(queue)
        self.stops += 1
        self.say("Stopped.")

    def save_preferences(self) -> None:
        try:
            self.preferences.save()
        except InputError as error:
            self.say_error(f"your preferences will not be remembered: {error}")

    def warm_up(self) -> None:
        """Load what the first click needs, if it is compiled, while the user looks for a letter."""
        if self._warm_up is None and not background_compiler.is_running():
            self._warm_up = self.jobs.submit("Loading the priors", lambda job: warm_up())

    def say(self, text: str) -> None:
        """Show a message that is no error."""
        self.said.emit(text, False)

    def say_error(self, text: str) -> None:
        self.said.emit(sentence(text), True)

    def say_no_page(self) -> None:
        opening = self.scans.layer is not None and self.jobs.busy
        self.say_error("The page is still being opened." if opening else NO_PAGE)

    def keep_drafts(self, wait: bool = False) -> None:
        """Write the drafts of the pages that have changed, after the edits that are under way."""
        self._draft_timer.stop()
        submit = partial(self.jobs.submit, _KEEPING, queue=PAGE_QUEUE, essential=True)
        for sorts in self.books.keepers if self._to_keep else ():
            if sorts.in_use:
                submit(lambda job, keeper=sorts: keeper.keep())
        while self._to_keep:
            self._keep(self._to_keep.pop())
        while wait and any(job.essential and not job.finished for job in self.jobs.pending):
            time.sleep(0.01)

    def close(self) -> None:
        """Stop all work that may be stopped, and take the layers away."""
        self.stops += 1
        self._scans_timer.stop()
        self.keep_drafts()
        self.jobs.close()
        self.scans.close()
        self.overlay.clear()

    def _keep(self, inspection: Inspection) -> None:
        def work(job: Job) -> list[str]:
            with catch_notes() as notes:
                inspection.drafts.keep()
            return notes

        def done(notes: list[str]) -> None:
            if notes:  # Another window's corrections have come in, and are to be shown.
                self.run(inspection, lambda _: " ".join(map(sentence, notes)))

        self.jobs.submit(_KEEPING, work, done, queue=PAGE_QUEUE, essential=True)

    def keep_soon(self, inspection: Inspection) -> None:
        """Write a page's draft shortly, since doing so takes longer than a correction does."""
        self._to_keep.add(inspection)
        if not self._draft_timer.isActive():
            self._draft_timer.start()
