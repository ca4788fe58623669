"""The first two steps of the panel, and the poses. What few tasks need is folded away."""

from functools import partial

import numpy as np
from qtpy.QtCore import Qt
from qtpy.QtGui import QImage, QPixmap
from qtpy.QtWidgets import (
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QWidget,
)

from hnb_core.files.suffixes import IMAGE_SUFFIXES
from hnb_core.support.arrays import Array
from hnb_core.support.wording import counted
from hnb_viewer.common import parts
from hnb_viewer.common.parts import Section, button, check_box, column, label, row, tip
from hnb_viewer.finder.inputs import Contrast
from hnb_viewer.finder.overlay import Overlay
from hnb_viewer.finder.session import FinderSession
from hnb_viewer.finder.tools import Tool, Tools

_THUMBNAIL, _MAX_THUMBNAILS = 40, 4  # a prior's side on the screen, and how many are shown
_PREVIEW_HEIGHT = 42  # whatever it shows, so that the buttons below stay in place
_RANGE = "Give a list, or first:last:step. Left empty, it is what shows in grey."
_POSES = {
    "sizes": f"How large a shape may be: factors on the prior, for all axes alike. {_RANGE}",
    "angles": f"How a shape may be turned, in degrees anticlockwise. {_RANGE}",
    "scales": "How a shape may be stretched. Unlike a size, each axis takes each factor by "
    f"itself, so three scales make nine poses of every size. {_RANGE}",
    "shears": f"How a shape may lean, in columns to the right for each row up. {_RANGE}",
    "overhang": "The share of a shape that may lie beyond the image's border, such as 0.5.",
    "spacing": "A pixel's length along each axis, so that a turn does not distort the prior. "
    "Left empty, it is the layer's scale.",
    "about": "The axes of a volume to rotate about, as in 0,1,2. Each takes each angle.",
}
_INPUT_BF = (
    "The blue tint is the input BF: each pixel's chance of belonging to a shape. "
    "Only this is searched, and not the image itself."
)


def heading(text: str) -> QLabel:
    """Return the title of a step."""
    widget = label(text, wrap=False)
    widget.setStyleSheet("font-weight: bold")
    return widget


def name_of(control: QWidget, text: str) -> QLabel:
    """Return a control's label, which explains itself as the control does."""
    widget = label(text, wrap=False)
    widget.setToolTip(control.toolTip())
    return widget


def tool_button(text: str, tool: Tool, tools: Tools) -> QPushButton:
    """Return a button that takes a tool, or puts it away if it is in hand."""
    widget = button(text, tool.value, partial(tools.toggle, tool))
    parts.make_checkable(widget)
    tools.changed.connect(lambda: widget.setChecked(tools.current is tool))
    return widget


class FieldStep(QWidget):
    """Step 1. Its preview is the tint over the image."""

    def __init__(self, session: FinderSession, overlay: Overlay, tools: Tools) -> None:
        super().__init__()
        self._session, self._overlay, self._tools = session, overlay, tools
        self.image, self.contrast = QComboBox(), QComboBox()
        self.image.setToolTip(tip("The layer to search in"))
        self.image.setPlaceholderText("none yet")
        self.open = button("Open…", "Open an image or a stack. You can also drop one", self._open)
        self.image.activated.connect(lambda place: session.use_image(session.offered()[place]))
        self.contrast.setToolTip(tip("How the input BF is made from the image"))
        self.contrast.addItems([contrast.value for contrast in Contrast])
        self.contrast.textActivated.connect(self._choose_contrast)
        self.shape = tool_button("Shape", Tool.SHAPE, tools)
        self.ground = tool_button("Ground", Tool.GROUND, tools)
        self.tint = check_box(
            "Tint", "Show the input BF over the image, in blue", overlay.show_field
        )
        self.faint = check_box(
            "Faint",
            "Allow faint shapes: tint patches of much less than the usual contrast too",
            lambda checked: session.change_field(faint=checked),
        )
        self._raw_only = [
            row(name_of(self.contrast, "shapes are"), self.contrast),
            row(label("scribble", wrap=False), self.shape, self.ground, self.faint),
        ]
        self._raw_only[1].setToolTip(tip("Learn the input BF from the colours that you mark"))
        more = column(self._raw_only[0], row(self._raw_only[1], self.tint))
        column(
            row(heading("1  Image"), self.image, self.open),
            Section("If the blue tint misses your shapes", _INPUT_BF, more),
            box=self,
        )
        session.changed.connect(self._update)

    def _open(self) -> None:
        kinds = (
            f"Images ({' '.join(f'*{suffix}' for suffix in IMAGE_SUFFIXES if suffix != '.pdf')})"
        )
        for path in parts.ask_paths(self, "Open an image", "open", kinds):
            try:
                self._session.viewer.open(path, plugin="hnb-viewer")
            except ValueError as error:  # ours, or napari's for a suffix that we do not read
                self._session.warn(str(error))

    def _choose_contrast(self, text: str) -> None:
        self._session.change_field(contrast=Contrast(text))
        if Contrast(text) is Contrast.SCRIBBLED:
            self._tools.use(Tool.SHAPE)
        elif self._tools.is_scribbling:
            self._tools.use(Tool.DAB)

    def _update(self) -> None:
        session, field = self._session, self._session.choices.field
        names = [layer.name for layer in session.offered()]
        if names != [self.image.itemText(place) for place in range(self.image.count())]:
            self.image.clear()
            self.image.addItems(names)
        self.image.setCurrentIndex(-1 if session.image is None else names.index(session.image.name))
        if field is not None:
            contrast = Contrast.RATES if field.image.labels else field.contrast
            self.contrast.setCurrentText(contrast.value)
            self.faint.setChecked(field.faint)
        for line in self._raw_only:
            line.setEnabled(field is not None and not field.image.labels)
        self.tint.setChecked(self._overlay.shows_field and not session.is_current)


class PriorStep(QWidget):
    """Step 2. Its preview is the examples on the image, and a picture of each prior."""

    def __init__(self, session: FinderSession, tools: Tools) -> None:
        super().__init__()
        self._session, self._tools = session, tools
        self.dab, self.box, self.paint = (
            tool_button(tool.name.title(), tool, tools) for tool in (Tool.DAB, Tool.BOX, Tool.PAINT)
        )
        self.undo = button("Undo", "Take back the last mark or scribble (Ctrl+Z)", tools.undo)
        self.clear = button("Clear", "Forget all examples", session.clear_examples)
        self.layers = button("Layers", "Take examples from layers, at their scale", lambda: None)
        self.layers.setMenu(QMenu(self.layers))
        self.layers.menu().aboutToShow.connect(self._list_layers)
        self.files = button("Files…", "Take examples from files of masks", self._ask_files)
        self.classes = check_box(
            "Classes",
            "Tell the examples apart: each is a class with its own prior, and a result says which "
            "it is. Otherwise they are averaged into one prior",
            lambda checked: session.choose(classes=checked),
        )
        self.flat = check_box(
            "Flat",
            "For a stack or a movie: a shape lies in one plane, and each plane is searched. "
            "Otherwise a shape extends through the planes, as in a volume",
            lambda checked: session.choose(flat=checked),
        )
        self.pictures = [QLabel() for _ in range(_MAX_THUMBNAILS)]
        self.about = label()
        preview = row(*self.pictures, self.about)
        preview.layout().setStretch(_MAX_THUMBNAILS, 1)
        preview.setFixedHeight(_PREVIEW_HEIGHT)
        more = column(
            row(self.paint, self.layers, self.files, self.clear), row(self.classes, self.flat)
        )
        column(
            row(heading("2  Examples"), self.dab, self.box, self.undo),
            preview,
            Section("Classes, paint, layers and files", "More ways to give examples", more),
            box=self,
        )
        session.changed.connect(self._update)

    def _list_layers(self) -> None:
        session, menu = self._session, self.layers.menu()
        menu.clear()
        for layer in session.offered():
            if session.image is None or layer.unique_id != session.image.unique_id:
                action = menu.addAction(layer.name.replace("&", "&&"))
                action.setCheckable(True)
                action.setChecked(layer.unique_id in session.example_ids)
                action.toggled.connect(partial(session.use_as_examples, layer.unique_id))
        if menu.isEmpty():
            menu.addAction("There is no other image or labels layer").setEnabled(False)

    def _ask_files(self) -> None:
        if paths := parts.ask_paths(self, "Masks of the shape", "several"):
            self._session.choose(files=tuple(paths))

    def _update(self) -> None:
        choices, plan, image = self._session.choices, self._session.plan, self._session.image
        self.setEnabled(image is not None)
        self.undo.setEnabled(bool(choices.marks) or self._tools.is_scribbling)
        self.flat.setEnabled(image is not None and image.ndim > 2)
        priors = list(plan.priors.items())
        for place, picture in enumerate(self.pictures):
            picture.setVisible(place < len(priors))
            if place < len(priors):
                picture.setPixmap(_thumbnail(priors[place][1]))
                picture.setToolTip(tip(priors[place][0]))
        examples = counted(len(plan.examples), "example")
        if len(priors) == 1:
            size = "×".join(map(str, priors[0][1].shape))
            self.about.setText(f"The prior, from {examples}: {size} pixels")
        elif priors:
            self.about.setText(f"{len(priors)} classes, from {examples}")
        else:
            self.about.setText("Click two or three of your objects on the image, small and large.")


class PoseForm(QWidget):
    """The ranges of the poses. Its preview is the size of the problem."""

    def __init__(self, session: FinderSession) -> None:
        super().__init__()
        self._session = session
        self.ranges = {name: QLineEdit() for name in _POSES}
        for name, field in self.ranges.items():
            field.setToolTip(tip(_POSES[name]))
            field.textEdited.connect(self._read_ranges)
            session.image_changed.connect(field.clear)
        self.cost = label()
        self.cost.setFixedHeight(_PREVIEW_HEIGHT)
        form = QWidget()
        grid = QGridLayout(form)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        self._names = {name: name_of(field, name) for name, field in self.ranges.items()}
        for place, (name, field) in enumerate(self.ranges.items()):
            grid.addWidget(self._names[name], place // 2, place % 2 * 2)
            grid.addWidget(field, place // 2, place % 2 * 2 + 1)
            grid.setColumnStretch(place % 2 * 2 + 1, 1)
        column(form, self.cost, box=self)
        session.changed.connect(self._update)

    def _read_ranges(self) -> None:
        texts = ((name, field.text().strip()) for name, field in self.ranges.items())
        self._session.choose(typed=tuple((name, text) for name, text in texts if text))

    def _update(self) -> None:
        plan, image = self._session.plan, self._session.image
        self.setEnabled(image is not None)
        for widget in (self._names["about"], self.ranges["about"]):
            widget.setVisible(image is not None and image.ndim > 2)
        for name, field in self.ranges.items():
            field.setPlaceholderText(plan.suggested.get(name, ""))
        if (size := plan.size) is None:
            self.cost.setText("")
        else:
            self.cost.setText(
                f"{counted(size.hypotheses, 'hypothesis', 'hypotheses')}. A search by class takes "
                f"about {_bytes(size.bytes_by_class)} (by pose, {_bytes(size.bytes_by_pose)})."
            )


def _bytes(count: int) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{max(count / 1e6, 1):.0f} MB"


def _thumbnail(prior: Array) -> QPixmap:
    """Return a prior's picture, or that of its middle plane."""
    plane = prior[tuple(side // 2 for side in prior.shape[:-2])]
    grey = np.pad(255 * plane, 1 + max(plane.shape) // 16).astype(np.uint8)
    rows, columns = grey.shape
    image = QImage(grey.tobytes(), columns, rows, columns, QImage.Format.Format_Grayscale8).copy()
    how = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
    return QPixmap.fromImage(image.scaled(_THUMBNAIL, _THUMBNAIL, *how))
