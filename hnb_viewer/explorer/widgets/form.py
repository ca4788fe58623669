"""A magicgui form, built from the declarations of the settings."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from magicgui.widgets import CheckBox, ComboBox, Container, FloatSpinBox, SpinBox
from qtpy.QtWidgets import QLabel

from hnb_core.problems.cell_function import function_name
from hnb_viewer.common.parts import tip
from hnb_viewer.explorer.model.settings import SETTINGS, RunSettings

_LABEL_WIDTH = 94  # napari's font is wider than magicgui thinks


class SettingsForm(Container):
    """A field for each of some settings. `edited` is given the user's change as a keyword."""

    def __init__(self, names: Sequence[str], edited: Callable[..., None]) -> None:
        super().__init__(widgets=[_field(name) for name in names])
        self._functions: dict[str, Any] = {}  # the user's latest for each setting
        self.margins = 0, 0, 0, 0
        self.native.layout().setSpacing(3)
        for text in self.native.findChildren(QLabel):
            text.setMinimumWidth(_LABEL_WIDTH)
        for field in self:
            field.changed.connect(lambda value, name=field.name: edited(**{name: value}))

    def show_settings(
        self,
        settings: RunSettings,
        names: Collection[str] | None = None,
        locked: Collection[str] = (),
    ) -> None:
        """Show the values of some settings, and grey out those that are locked or have no effect.

        With `names`, the fields of all other settings are hidden.
        """
        unused = settings.unused()
        self.offer_functions(settings)
        for field in self:
            value = settings.value(field.name)
            with field.changed.blocked():
                if field.name in ("bounds", "strategy"):
                    field.choices = self._choices(field.name, value, field.name in locked)
                field.value = value
            field.enabled = field.name not in unused and field.name not in locked
            if names is not None:
                field.visible = field.name in names

    def offer_functions(self, settings: RunSettings) -> None:
        """Put a user's bounds and strategy among the choices from now on, if these have any."""
        for name in ("bounds", "strategy"):
            if callable(value := getattr(settings, name)):
                self._functions[name] = value

    def _choices(self, name: str, value: Any, locked: bool) -> list[tuple[str, Any]]:
        if name == "bounds" and locked:
            return [("the problem's own", value)]
        choices = [(choice, choice) for choice in SETTINGS[name].choices or ()]
        if (function := self._functions.get(name)) is not None:
            choices.append(
                (function_name(function) if name == "bounds" else "your function", function)
            )
        return choices


def _field(name: str) -> Any:
    setting = SETTINGS[name]
    common = {"name": name, "label": setting.label, "tooltip": tip(setting.about)}
    if setting.choices is not None:
        return ComboBox(choices=setting.choices, **common)
    if setting.limits is None:
        return CheckBox(**common)
    low, high = setting.limits
    if setting.kind is int:
        return SpinBox(value=low, min=low, max=high, step=1, **common)
    field = FloatSpinBox(value=high, min=0, max=high, step=setting.step, **common)
    field.native.setDecimals(4 if 0 < low < 0.001 else 3)
    field.min = low  # only now, as Qt rounds it to the decimals
    return field
