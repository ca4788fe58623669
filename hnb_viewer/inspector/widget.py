"""The Page inspector's dock widget."""

from collections.abc import Callable
from functools import partial
from typing import Any

from qtpy.QtCore import QSize
from qtpy.QtWidgets import QAbstractButton, QDockWidget, QTabWidget, QVBoxLayout

from hnb_viewer.common.layers import rest_brushes
from hnb_viewer.common.parts import block_wheel_and_keys, timer, tip
from hnb_viewer.common.workspace import Workspace
from hnb_viewer.inspector import line_actions
from hnb_viewer.inspector.hover import HoverStatus
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.learning import learn
from hnb_viewer.inspector.navigator import Navigator
from hnb_viewer.inspector.panel.footer import Footer
from hnb_viewer.inspector.panel.header import Header
from hnb_viewer.inspector.panel.letter_tab import LetterTab
from hnb_viewer.inspector.panel.setup_tab import SetupTab
from hnb_viewer.inspector.panel.shared import load_reading_font
from hnb_viewer.inspector.panel.text_tab import TextTab
from hnb_viewer.inspector.reading import read_page
from hnb_viewer.inspector.reading_all import read_all_pages
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.sorts.browser import SortsBrowser
from hnb_viewer.inspector.sorts.tab import SortsTab
from hnb_viewer.inspector.tools import Tool, Tools
from hnb_viewer.inspector.watch import watch

_WIDTH = 370  # pixels, which the dock's title and the heading of the sorts need
_ZOOM_MS = 80
# The keys that also work while the canvas has the keyboard: Qt's names, and napari's.
_CANVAS_KEYS = {
    **{key: key for key in ("Left", "Right", "Up", "Down")},
    **{key: key for key in ("F2", "F3", "F4", "F5", "F6", "F7", "F8")},
    "Shift+F3": "Shift-F3",
    "Shift+F5": "Shift-F5",
    "PgUp": "PageUp",
    "PgDown": "PageDown",
    "Esc": "Escape",
    "Ctrl+L": "Control-L",
    "Ctrl+Z": "Control-Z",
    "Ctrl+Shift+Z": "Control-Shift-Z",
}


class PageInspector(Workspace):
    """Shows one page of a scan with its letters, to inspect, correct and save them.

    Attributes
    ----------
    viewer : napari.Viewer
    """

    DOCK = "Page inspector (Hypothesize and Bound)"

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(napari_viewer)
        load_reading_font()
        self.session = session = InspectorSession(napari_viewer, self)
        self.navigator = Navigator(session)
        self.browser = SortsBrowser(session, self.navigator)
        self.tools = Tools(session, self._on_tool_changed, self.focus_label)
        keys = self._commands()
        self.header = Header(session, self.navigator, keys, self.explorer_button())
        self.footer = Footer(session)
        self.letter_tab = LetterTab(session, self.tools, keys)
        self.sorts_tab = SortsTab(session, self.navigator, self.browser, keys)
        self.text_tab = TextTab(session, self.tools, keys)
        self.setup_tab = SetupTab(session, self.tools)
        self.tabs = QTabWidget()
        for name, tab, about in (
            ("Letter", self.letter_tab, "The selected letter, and the means to correct it"),
            ("Sorts", self.sorts_tab, "The forms of the book's type, to name once and to compare"),
            ("Text", self.text_tab, "The page's readings, to correct or to align"),
            ("Setup", self.setup_tab, "The typeface, the library of priors, and scribbles"),
        ):
            tab.layout().setContentsMargins(3, 4, 3, 3)
            self.tabs.setTabToolTip(self.tabs.addTab(tab, name), tip(about))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 2, 4, 0)
        layout.setSpacing(4)
        for part in (self.header, self.tabs, self.footer):
            layout.addWidget(part, stretch=part is self.tabs)
        block_wheel_and_keys(self)
        canvas_keys = {napari_name: keys[name] for name, napari_name in _CANVAS_KEYS.items()}
        saving_keys = {"Ctrl+S": self.header.save, "Ctrl+Shift+S": self.header.save_all}
        self.use_keys(canvas_keys | {"H": session.overlay.fit}, saving_keys)
        self._zoomed = timer(self, _ZOOM_MS, session.overlay.follow_zoom)
        self._first_time = True
        self._hover: HoverStatus | None = None
        self._put_away: list[QDockWidget] = []
        self.tabs.currentChanged.connect(self.focus_label)
        for button in self.findChildren(QAbstractButton):
            if not self.text_tab.line_field.isAncestorOf(button):  # as its rare characters are
                button.clicked.connect(self._take_keyboard_back)
        self.tabs.tabBarClicked.connect(self._take_keyboard_back)
        self.header.pages.activated.connect(self._take_keyboard_back)
        for view in (self.letter_tab.close_up, self.text_tab.close_up, self.text_tab.view):
            view.clicked.connect(self._take_keyboard_back)
        self.header.about_to_save.connect(self.sorts_tab.notes.commit)
        self.navigator.arrived.connect(self._on_arrived)
        session.escaped.connect(self._escape)
        self.navigator.left_page.connect(self.tools.back_to_selecting)
        session.scans_changed.connect(self._on_scans_changed)

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH, 600)

    def minimumSizeHint(self) -> QSize:
        return super().minimumSizeHint().expandedTo(QSize(_WIDTH, 0))

    def take_whole_window(self) -> None:
        """Put napari's list of layers away, for as long as the inspector is in sight."""
        if (window := self.main_window()) is not None:
            self._put_away = window.findChildren(QDockWidget, "layer list")
            for dock in self._put_away:
                dock.hide()

    def focus_label(self) -> None:
        """Send the next keys to the label field in sight, if there is one."""
        if (field := getattr(self.tabs.currentWidget(), "field", None)) is not None:
            field.setFocus()
        else:
            super().focus_canvas()

    def focus_canvas(self) -> None:
        self.focus_label()  # Workspace calls this on resuming.

    def on_resume(self) -> None:
        session = self.session
        for dock in self._put_away:
            dock.hide()
        session.overlay.layers.set_hidden(False)
        session.scans.following = True
        self.tools.attach()
        for emitter, slot in self._viewer_events():
            emitter.connect(slot)
        if (window := self.main_window()) is not None:
            self._hover = HoverStatus(session, window.statusBar())
        self.footer.restyle()
        self.navigator.follow_layers()
        if self._first_time and session.scans.layer is None:
            self.navigator.reopen_last()
        self._first_time = False

    def on_suspend(self) -> None:
        self.navigator.save_bookmark()
        if self._hover is not None:
            self._hover.close()
            self._hover = None
        for emitter, slot in self._viewer_events():
            emitter.disconnect(slot)
        self._zoomed.stop()
        self.tools.detach()
        self.session.scans.following = False
        self.session.overlay.layers.set_hidden(True)
        # Docks that the user has brought back stay from now on.
        self._put_away = [dock for dock in self._put_away if dock.isHidden()]
        for dock in self._put_away:
            dock.show()

    def on_close(self) -> None:
        self.sorts_tab.notes.commit()
        self.browser.close()
        self.session.close()

    def on_quit(self) -> None:
        if self.active:
            self.navigator.save_bookmark()

    def unsaved_work(self) -> list[str]:
        self.sorts_tab.notes.commit()
        self.session.stops += 1  # or quitting would wait for a whole book to be learned
        self.session.keep_drafts(wait=True)
        names = [inspection.name for inspection in self.navigator.with_failed_drafts()]
        names += [f"the sorts of {x.files.title}" for x in self.session.books.keepers if x.failed]
        return [f"your changes to {name}" for name in names]

    def _commands(self) -> dict[str, Callable[[], object]]:
        """Return the action of each key of the label field."""
        session = self.session
        look, edit = session.look, session.edit
        return {
            "Right": partial(look, Inspection.step, 1),
            "Left": partial(look, Inspection.step, -1),
            "Down": partial(look, Inspection.step_line, 1),
            "Up": partial(look, Inspection.step_line, -1),
            "Tab": partial(look, Inspection.step_doubtful, 1),
            "Shift+Tab": partial(look, Inspection.step_doubtful, -1),
            "PgDown": partial(self.navigator.step, 1),
            "PgUp": partial(self.navigator.step, -1),
            "Ctrl+Right": partial(edit, Inspection.merge, 1),
            "Ctrl+Left": partial(edit, Inspection.merge, -1),
            "Ctrl+K": partial(edit, Inspection.split),
            "Del": partial(edit, Inspection.delete),
            "Ctrl+Z": partial(edit, Inspection.undo),
            "Ctrl+Shift+Z": partial(edit, Inspection.redo),
            "Ctrl+Y": partial(edit, Inspection.redo),
            "Ctrl+L": partial(learn, session, self.navigator),
            "Ctrl+F": partial(self._find_alike, False),
            "Ctrl+D": partial(self._find_alike, True),
            "F4": partial(watch, session),
            "F5": partial(read_page, session),
            "Shift+F5": partial(read_all_pages, session, self.navigator),
            "F2": self._start_retyping,
            "F3": partial(self.tools.toggle, Tool.BOX),
            "Shift+F3": partial(self.tools.toggle, Tool.OMIT),
            "Ctrl+J": partial(edit, line_actions.join),
            "Ctrl+Return": partial(edit, line_actions.split),
            "Alt+Up": partial(edit, line_actions.move_line, -1),
            "Alt+Down": partial(edit, line_actions.move_line, 1),
            "Alt+Home": partial(edit, line_actions.move_line, -1, True),
            "Alt+End": partial(edit, line_actions.move_line, 1, True),
            "Ctrl+Up": partial(edit, line_actions.move_letter, -1),
            "Ctrl+Down": partial(edit, line_actions.move_letter, 1),
            "F6": self._toggle_masks,
            "F7": session.overlay.toggle_outlines,
            "F8": partial(look, line_actions.toggle_left_out, follow=False),
            "Shift+Return": partial(edit, Inspection.bring_back, True),
            "Esc": self._escape,
        }

    def _viewer_events(self) -> list[tuple[Any, Callable[..., None]]]:
        return [
            (self.viewer.events.theme, self.footer.restyle),
            (self.viewer.scene.camera.events.zoom, self._on_zoom),
            (self.viewer.dims.events.ndisplay, self._on_display),
        ]

    def _start_retyping(self) -> None:
        """Give the keyboard to the line's field. If no letter is selected, the first one is."""
        snapshot = self.session.snapshot
        if snapshot is None or snapshot.letter is None:
            self.session.look(Inspection.step, 1)
        self.tabs.setCurrentWidget(self.text_tab)
        self.text_tab.line_field.start()

    def _find_alike(self, damage: bool) -> None:
        self.browser.ask_alike_selected(damage, lambda: self.tabs.setCurrentWidget(self.sorts_tab))

    def _toggle_masks(self) -> None:
        overlay = self.session.overlay
        overlay.toggle_masks()
        self.session.say("The masks are hidden. F6 shows them." * overlay.masks_hidden)

    def _escape(self) -> None:
        """Put a tool down. With none in hand, give the keyboard to napari."""
        if self.tools.current is Tool.SELECT:
            super().focus_canvas()
        else:
            self.tools.use(Tool.SELECT)
            self.focus_label()

    def _take_keyboard_back(self) -> None:
        """A click in the panel would leave the keyboard with napari, whose keys are letters."""
        if self.active and not self.tools.is_brush:
            self.focus_label()

    def _on_arrived(self) -> None:
        """Take the keyboard for a new page, unless the user is at work in another dock."""
        window = self.main_window()
        focus = window.focusWidget() if window else None
        while focus is not None and not isinstance(focus, QDockWidget):
            focus = focus.parent()
        if focus is None or focus is self.parent() or focus.isHidden():
            self._take_keyboard_back()

    def _on_tool_changed(self) -> None:
        if self.tools.is_brush:  # for napari's keys that size the brush and pan
            super().focus_canvas()

    def _on_scans_changed(self) -> None:
        if self.active:
            self.navigator.follow_layers()

    def _on_zoom(self, event: Any) -> None:
        self._zoomed.start()

    def _on_display(self, event: Any) -> None:
        rest_brushes(self.viewer)
        self.tools.back_to_selecting()
