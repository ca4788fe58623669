"""Find out whether a window can open, before Qt would abort the process for want of one."""

import os
import subprocess
import sys
from importlib.util import find_spec

_BINDINGS = ("PyQt6", "PySide6", "PyQt5")
_PROBE_SECONDS = 30


def why_no_window() -> str | None:
    """Return what keeps a window from opening, or None if nothing does."""
    binding = next((name for name in _BINDINGS if find_spec(name)), None)
    if binding is None:
        return "there is no Qt binding (install hnb-viewer[qt])"
    if sys.platform != "linux":
        return None
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return "there is no display"
    probe = f"from {binding}.QtGui import QGuiApplication; app = QGuiApplication([])"
    try:
        ended = subprocess.run(
            [sys.executable, "-I", "-c", f"import sys; sys.path[:] = {sys.path!r}; {probe}"],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PROBE_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return "the display does not answer"
    if ended.returncode == 0:
        return None
    lines = ended.stderr.strip().splitlines() or ["no reason given"]
    return f"Qt cannot start ({lines[-1] if lines[0].startswith('Traceback') else lines[0]})"
