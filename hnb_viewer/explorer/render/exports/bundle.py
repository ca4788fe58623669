"""The page's JavaScript and CSS, each as one text that can be set inside the page."""

import posixpath
import re
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)
_STYLES = ("base", "shell", "stage", "slides", "print")  # Later ones override earlier ones.


def web_file(name: str) -> str:
    """Return the text of a file in web/."""
    return files(__package__).joinpath("web", *name.split("/")).read_text("utf-8")


def script(entry: str) -> str:
    """Join a module and all that it imports into one module, each after those that it needs.

    They then share one scope, so no two may declare the same name at their top level.
    """
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in sources:
            source = web_file(name)
            for needed in _IMPORT.findall(source):
                add(posixpath.normpath(posixpath.join(posixpath.dirname(name), needed)))
            sources[name] = _EXPORT.sub("", _IMPORT.sub("", source))

    add(entry)
    return "\n".join(f"// ===== {name} =====\n{source}" for name, source in sources.items())


def style() -> str:
    """Join the style sheets."""
    return "\n".join(web_file(f"styles/{name}.css") for name in _STYLES)
