"""Where a problem comes from: a built-in scene, a layer or a file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hnb_core import InputError, Search
from hnb_core.experiments.synthetic import planted_problem, volume_problem
from hnb_core.problems.base import Problem
from hnb_core.support.data import data_path
from hnb_viewer.explorer.model import lesson_problems
from hnb_viewer.explorer.model.settings import RunSettings

FIRST_SCENE = "four-hypotheses"
LETTER_SETTINGS = ("alphabet", "typeface", "rotation", "epsilon")
_NOISE_SETTINGS = ("noise", "level", "seed", "epsilon")
_COIN_RADIUS = 22  # pixels, of a typical coin in scikit-image's photograph
_PLANTED_SETTINGS = ("shape", "resolution", *_NOISE_SETTINGS)


@dataclass(frozen=True)
class Source:
    """Builds a problem from settings.

    Attributes
    ----------
    controls : tuple of str
        The names of the settings that `build` reads.
    layer : optional
        The `unique_id` of the user's napari layer that the problem is about.
    origin : tuple of float
        The pixel of that layer at which the problem's input starts, on the last two axes.
    painted_on : Source, optional
        Where the field came from, if the user has painted on it.
    folder : Path, optional
        That of the saved run which the problem was read from.
    """

    title: str
    build: Callable[[RunSettings], Problem]
    controls: tuple[str, ...] = ()
    about: str = ""
    defaults: RunSettings = field(default_factory=RunSettings)
    layer: Any = None
    origin: tuple[float, float] = (0, 0)
    painted_on: "Source | None" = None
    folder: Path | None = None

    def search(self) -> Search:
        """Build the problem and its search, both with the default settings."""
        return self.defaults.search(self.build(self.defaults))


def fixed_source(title: str, problem: Problem) -> Source:
    """Return the source of a problem that exists already."""
    return Source(title, lambda settings: problem)


def scene(name: str) -> Source:
    """Return a built-in scene. Raises InputError if there is none of that name."""
    if name not in SCENES:
        raise InputError(f"there is no scene {name!r}: choose from {', '.join(SCENES)}")
    return SCENES[name]


def _planted(title: str, poses: str, about: str, **defaults: Any) -> Source:
    """Return a scene of the paper's experiments, in which a shape is planted in a field."""

    def build(s: RunSettings) -> Problem:
        return planted_problem(poses, s.shape, s.noise, s.level, s.seed, s.resolution, s.epsilon)

    settings = RunSettings(bounds="paper", strategy="potential", **defaults)
    return Source(title, build, _PLANTED_SETTINGS, about, settings)


def _letter(title: str, about: str, box: tuple[int, ...] | None, **defaults: Any) -> Source:
    def build(settings: RunSettings) -> Problem:
        from skimage.data import page

        from hnb_core import letter_problem

        image = page() if title == "scanned-letter" else data_path(f"letters/{title}.png")
        return letter_problem(image, box, **settings.letter_options())

    settings = RunSettings(by="class", alphabet="upper", **defaults)
    return Source(title, build, LETTER_SETTINGS, about, settings)


def _coins(settings: RunSettings) -> Problem:
    from skimage.data import coins
    from skimage.morphology import disk

    from hnb_core import field_of, pose_problem

    priors = {"coin": disk(_COIN_RADIUS)}
    return pose_problem(field_of(coins()), priors, settings.epsilon, sizes="0.7:1.6:0.1")


SCENES = {
    source.title: source
    for source in (
        Source(
            "by-hand",
            lambda s: lesson_problems.flag_or_boot(),
            about="A 4×4 input BF and two hypotheses, small enough to work by hand.",
            defaults=RunSettings(bounds="paper", strategy="upper", m=3),
        ),
        Source(
            "soft-priors",
            lambda s: lesson_problems.corner_or_band(),
            about="A 4×4 input BF and two graded priors, for working out summaries by hand.",
            defaults=RunSettings(bounds="paper", strategy="round-robin", m=2),
        ),
        Source(
            "six-places",
            lambda s: lesson_problems.six_places(),
            about="Six places for an A, laid out so that the paper's heuristic pays.",
            defaults=RunSettings(bounds="paper", strategy="potential"),
        ),
        Source(
            "playground",
            lambda s: lesson_problems.three_shapes(),
            about="Three shapes at every place of a small input BF. Paint on it.",
            defaults=RunSettings(strategy="upper"),
        ),
        Source(
            "game",
            lambda s: lesson_problems.game_level(s.seed),
            ("seed",),
            "Six random priors, for Be the FoAM. Each seed is a level.",
            # The field is all noise, and a form offers the seed only where there is some.
            RunSettings(bounds="paper", strategy="potential", noise="gaussian", seed=1),
        ),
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
            "coins",
            _coins,
            ("epsilon",),
            "A disc in ten sizes, on scikit-image's photograph of coins. The largest coin wins.",
            RunSettings(by="class"),
        ),
        Source(
            "volume",
            lambda s: volume_problem(s.noise, s.level, s.seed, s.epsilon),
            _NOISE_SETTINGS,
            "A ball, ring, cone or cross? Slice it, or press napari's 3-D button.",
            RunSettings(noise="gaussian"),
        ),
    )
}
