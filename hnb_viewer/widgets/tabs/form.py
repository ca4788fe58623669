"""The magicgui form for a recipe's settings."""

from collections.abc import Callable, Sequence
from typing import Any

from magicgui.widgets import CheckBox, ComboBox, Container, FloatSpinBox, SpinBox
from qtpy.QtWidgets import QLabel

from hnb_core.trace.settings import DEFAULT_M
from hnb_viewer.model.scenes import CHOICES, RANGES, Settings
from hnb_viewer.widgets.parts import tip

_FIELDS = {
    "shape": ("shape", "The shape that is planted in the field, and searched for"),
    "resolution": ("resolution", "Above 1, every pixel is repeated: the work stays the same"),
    "noise": ("noise", "What corrupts the input BF"),
    "level": ("noise level", "Gaussian: σ. Otherwise about the share of pixels that are flipped"),
    "seed": ("noise seed", "Another seed draws other noise"),
    "alphabet": ("alphabet", "The classes to consider: capitals, small letters, digits or all"),
    "rotation": ("try rotations", "Also try each prior turned by up to 20° either way"),
    "bounds": (
        "bounds",
        "paper: Theorems 1 and 2. tight: never looser, and ends on exactly the best hypotheses",
    ),
    "strategy": (
        "strategy",
        "Which hypothesis gets the next cycle. potential: the paper's heuristic. upper: the "
        "greatest upper bound. margin: the widest interval. round-robin: each in turn",
    ),
    "m": ("m, thresholds", "A cell is summarised by its counts at 2m + 1 thresholds"),
    "epsilon": ("ε, least rate", "Success rates are clipped to [ε, 1 − ε]: no pixel is certain"),
    "alpha": ("α, memory", "How much of the old prediction the potential heuristic keeps"),
    "beta": ("β, first guess", "The share of its margin that a first cycle is predicted to remove"),
}


class RecipeForm(Container):
    """Fields for some of a recipe's settings. `edited` is told what the user changes."""

    def __init__(self, names: Sequence[str], edited: Callable[..., None]) -> None:
        super().__init__(widgets=[_field(name) for name in names])
        self.margins = 0, 0, 0, 0
        self.native.layout().setSpacing(3)
        for text in self.native.findChildren(QLabel):  # napari's font is wider than magicgui thinks
            text.setMinimumWidth(94)
        self._edited = edited
        for field in self:
            field.changed.connect(lambda value, name=field.name: self._on_change(name, value))

    def show_recipe(self, settings: Settings, names: Sequence[str] | None = None) -> None:
        """Show a recipe's values. With `names`, hide the fields of all other settings."""
        for field in self:
            value = getattr(settings, field.name)
            with field.changed.blocked():
                if field.name == "strategy":
                    own = [("your function", value)] if callable(value) else []
                    field.choices = [(s, s) for s in CHOICES["strategy"]] + own
                field.value = DEFAULT_M[settings.bounds] if value is None else value
            if names is not None:
                field.visible = field.name in names

    def _on_change(self, name: str, value: Any) -> None:
        self._edited(**{name: value}, **({"m": None} if name == "bounds" else {}))


def _field(name: str) -> Any:
    text, about = _FIELDS[name]
    common = {"name": name, "label": text, "tooltip": tip(about)}
    if name in CHOICES:
        return ComboBox(choices=CHOICES[name], **common)
    if name not in RANGES:
        return CheckBox(**common)
    low, high = RANGES[name]
    if name in ("m", "seed"):
        return SpinBox(value=low, min=low, max=high, step=1, **common)
    field = FloatSpinBox(
        value=high, min=0, max=high, step=0.01 if name == "epsilon" else 0.05, **common
    )
    field.native.setDecimals(4 if name == "epsilon" else 3)
    field.min = low
    return field
