"""Key bindings that go through napari's key maps, and give way to everyone else's."""

from collections.abc import Callable, Mapping
from typing import Any

from app_model.types import KeyBinding
from napari.components import ViewerModel
from napari.utils.key_bindings import coerce_keybinding

_bound: list["KeyBindings"] = []  # of all viewers, the latest last
_handlers: dict[KeyBinding, Callable[[Any], None]] = {}  # what we have put into napari's key map


class KeyBindings:
    """Actions for some keys of one viewer, named as napari names them: "K", "Control-Z", ".".

    napari looks a key up in the active layer, then in the viewer, then in the viewer's classes.
    These are bound in the last of them, `ViewerModel`. So a user's own `viewer.bind_key` wins,
    whether it comes before or after ours, and needs no `overwrite`.
    """

    def __init__(self, viewer: Any, actions: Mapping[str, Callable[[], object]]) -> None:
        self._keymap = viewer.keymap  # identifies the viewer, which `is` cannot do for a proxy
        self._actions = {coerce_keybinding(key): action for key, action in actions.items()}

    def bind(self) -> None:
        """Let the keys work, if they do not already."""
        if self not in _bound:
            _bound.append(self)
            _update_keymap()

    def unbind(self) -> None:
        """Give the keys back."""
        if self in _bound:
            _bound.remove(self)
            _update_keymap()


def _update_keymap() -> None:
    """Make napari's key map hold a handler for just those keys that some viewer has bound."""
    keymap = ViewerModel.class_keymap
    wanted = {key for bindings in _bound for key in bindings._actions}
    for key in set(_handlers) - wanted:
        if keymap.get(key) is _handlers.pop(key):
            ViewerModel.bind_key(key, None)
    for key in wanted - set(keymap):
        _handlers[key] = _handler(key)
        ViewerModel.bind_key(key, _handlers[key])


def _handler(key: KeyBinding) -> Callable[[Any], None]:
    """Return the function that napari calls, with the viewer in which a key was pressed."""

    def press(viewer: Any) -> None:
        for bindings in reversed(_bound):
            if bindings._keymap is viewer.keymap and key in bindings._actions:
                bindings._actions[key]()
                return

    return press
