"""Where a problem comes from, and the settings that a user may change."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from hnb_core import InputError, Search
from hnb_core.data import data_path
from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.engine.foam.foam import ALPHA, BETA, STRATEGIES
from hnb_core.experiments.figures import FIGURES
from hnb_core.experiments.synthetic import NOISES, RESOLUTIONS, planted_problem, volume_problem
from hnb_core.problems.base import Problem
from hnb_core.trace.settings import LARGEST_M, Strategy

FIRST_SCENE = "four-hypotheses"
CHOICES: dict[str, tuple[Any, ...]] = {
    "shape": tuple(FIGURES),
    "resolution": RESOLUTIONS,
    "noise": NOISES,
    "alphabet": ("upper", "lower", "digits", "all"),
    "bounds": ("tight", "paper"),
    "strategy": tuple(STRATEGIES),
}
RANGES: dict[str, tuple[float, float]] = {
    "level": (0, 1),
    "seed": (0, 999_999),
    "m": (1, LARGEST_M),
    "epsilon": (0.0001, 0.49),
    "alpha": (0, 1),
    "beta": (0.01, 1),
}
SEARCH_CONTROLS = ("bounds", "strategy", "m", "alpha", "beta")
LETTER_CONTROLS = ("alphabet", "rotation", "epsilon")
_NOISE_CONTROLS = ("noise", "level", "seed", "epsilon")
_PLANTED_CONTROLS = ("shape", "resolution", *_NOISE_CONTROLS)
_TILTS = (-20, -10, 0, 10, 20)


@dataclass(frozen=True)
class Settings:
    """The settings of a search, and those of its problem, of which each source heeds some."""

    bounds: str = "tight"
    strategy: Strategy = "upper"
    m: int | None = None
    alpha: float = ALPHA
    beta: float = BETA
    epsilon: float = EPSILON
    shape: str = "A"
    resolution: float = 1.0
    noise: str = "none"
    level: float = 0.25
    seed: int = 0
    alphabet: str = "all"
    rotation: bool = False

    def search(self, problem: Problem) -> Search:
        return Search(problem, self.bounds, self.strategy, self.m, alpha=self.alpha, beta=self.beta)

    def letter_options(self) -> dict[str, Any]:
        """Return the keywords for `letter_problem`."""
        angles = _TILTS if self.rotation else (0,)
        return {"alphabet": self.alphabet, "epsilon": self.epsilon, "angles": angles}


@dataclass(frozen=True)
class Source:
    """A scene, a layer or a file, from which a problem is built."""

    title: str
    build: Callable[[Settings], Problem]
    controls: tuple[str, ...] = ()  # the recipe's settings for the problem that it heeds
    about: str = ""
    defaults: Settings = field(default_factory=Settings)
    # The scale and the translation of the image that the problem is about, in napari's world.
    placement: tuple[tuple[float, ...], tuple[float, ...]] | None = None
    painted_on: "Source | None" = None  # where the field came from, if the user has painted on it

    def search(self) -> Search:
        """Build the problem and its search, both with the default settings."""
        return self.defaults.search(self.build(self.defaults))


def fixed_source(title: str, problem: Problem) -> Source:
    """Return the source of a problem that exists already."""
    return Source(title, lambda settings: problem)


def scene(name: str) -> Source:
    if name not in SCENES:
        raise InputError(f"there is no scene {name!r}: choose from {', '.join(SCENES)}")
    return SCENES[name]


def _planted(title: str, poses: str, about: str, **defaults: Any) -> Source:
    def build(r: Settings) -> Problem:
        return planted_problem(poses, r.shape, r.noise, r.level, r.seed, r.resolution, r.epsilon)

    settings = replace(Settings("paper", "potential"), **defaults)
    return Source(title, build, _PLANTED_CONTROLS, about, settings)


def _letter(title: str, about: str, box: tuple[int, ...] | None, **defaults: Any) -> Source:
    def build(settings: Settings) -> Problem:
        from skimage.data import page

        from hnb_core import letter_problem

        image = page() if title == "scanned-letter" else data_path(f"letters/{title}.png")
        return letter_problem(image, box, **settings.letter_options())

    return Source(title, build, LETTER_CONTROLS, about, Settings(alphabet="upper", **defaults))


SCENES = {
    source.title: source
    for source in (
        _planted(FIRST_SCENE, "four", "Experiment 1. Which of four places holds the shape?"),
        _planted("experiment-2", "translations", "The shape could be at any of 148,225 places."),
        _planted("experiment-3", "scalings", "Every place, in 25 sizes: 3.7 million hypotheses."),
        _planted(
            "experiment-4",
            "translations",
            "Every place, under noise. Try each kind and level.",
            noise="salt and pepper",
        ),
        _planted(
            "experiment-5",
            "translations",
            "Finer shapes need more cycles. Try the square.",
            shape="star",
        ),
        _letter(
            "degraded-letter", "A generated capital, damaged as old print is.", (19, 19, 67, 66)
        ),
        _letter("scanned-letter", "An R from scikit-image's real scan of a page.", (12, 5, 31, 20)),
        _letter(
            "tilted-letter",
            "A generated capital, tilted. Without rotation it is misread.",
            None,
            rotation=True,
        ),
        Source(
            "volume",
            lambda r: volume_problem(r.noise, r.level, r.seed, r.epsilon),
            _NOISE_CONTROLS,
            "A ball, ring, cone or cross? Slice it, or press napari's 3-D button.",
            Settings(noise="gaussian"),
        ),
    )
}
