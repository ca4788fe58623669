"""Read the field and the priors of ``hnb locate``."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from skimage.feature import match_template

from hnb_core.files.folders import visible_files
from hnb_core.files.images import read_mask, read_values
from hnb_core.files.rates import as_floats, as_rates, field_rates, is_grey_crop
from hnb_core.files.spacing import voxel_spacing
from hnb_core.files.suffixes import IMAGE_SUFFIXES
from hnb_core.finding.examples import MIN_WHITE_SHARE, has_white_margin, is_in_colour, prior_of
from hnb_core.finding.field import field_of
from hnb_core.finding.from_examples import Classes, Example, dabbed_examples, learn_classes, pooled
from hnb_core.finding.rounds import Hit
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, note

_PLAIN_POSES = {"sizes": "1", "angles": "0", "overhang": 0, "spacing": None}
_MIN_COPY_CORRELATION = 0.98  # of a crop with its own place. It allows for JPEG's losses.


@dataclass(frozen=True)
class Inputs:
    """What the files hold. `crops` has the priors that were pieces of a picture, by label."""

    image: Array
    field: Array
    spacing: tuple[float, ...] | None
    classes: Classes
    crops: dict[str, Array]

    def problem(self, epsilon: float, options: dict[str, Any]) -> ShapeProblem:
        """Pose the problem, with a note of the poses that no option gave."""
        given = {name: value for name, value in options.items() if value is not None}
        spacing = self.spacing and ",".join(f"{length:g}" for length in self.spacing)
        chosen = [
            f"--{name} {value}"
            for name, value in (self.classes.suggested | {"spacing": spacing}).items()
            if name not in given and value != _PLAIN_POSES[name]
        ]
        if chosen:
            note(f"the inputs suggest {' '.join(chosen)}, which is used")
        return self.classes.problem(
            self.field, epsilon=epsilon, **{"spacing": self.spacing} | given
        )

    def cut_elsewhere(self, hit: Hit) -> str:
        """Return a caveat if the winner's prior was cut from another place of this image."""
        crop, image = self.crops.get(hit.label), self.image
        if crop is None or crop.ndim != image.ndim or crop.ndim > 3:
            return ""
        if np.greater(crop.shape, image.shape).any():
            return ""
        scores = match_template(*(np.nan_to_num(x.astype(float)) for x in (image, crop)))
        copies = np.argwhere(scores >= max(scores.max() - 1e-6, _MIN_COPY_CORRELATION))
        copies, size = copies[:, : self.field.ndim], np.array(crop.shape[: self.field.ndim])
        if not len(copies) or (abs(copies + size / 2 - hit.centre) < size / 2).all(axis=1).any():
            return ""
        return (
            f"The prior {hit.label!r} was cut from {tuple(copies[0].tolist())}, but only its "
            "outline is searched for, which fits as well elsewhere: find all such shapes (--all)."
        )


def read_inputs(args: argparse.Namespace) -> Inputs:
    """Read the field, and learn the priors from the files and the marks."""
    image, colour = read_values(args.field)
    field, crops = _field(image, colour, args), {}
    examples: list[Example] = []
    if args.at or args.marks:
        examples = dabbed_examples(field, args.at or read_mask(args.marks), args.flat)
        examples = examples if args.classes else pooled(examples)
    for path in map(Path, args.priors):
        label = path.resolve().name if path.is_dir() else path.stem
        if any(example.name == label for example in examples):
            raise InputError(f"two priors would have the label {label!r}: rename {path}")
        for file in _mask_files(path) if path.is_dir() else [path]:
            rates, coloured, crop = _read_prior(file, args)
            examples.append(Example(label, rates, coloured and not args.scribbles))
            if crop is not None and not path.is_dir():
                crops[label] = crop
        if path.is_dir() and sum(example.name == label for example in examples) == 1:
            examples[-1] = examples[-1]._replace(rates=prior_of([examples[-1].rates]))
    classes = learn_classes(field, examples)
    if not (args.invert or args.invert_only or args.no_invert):
        _suggest_inverting(field, list(classes.priors.values()))
    spacing = voxel_spacing(args.field) if field.ndim == 3 else None
    return Inputs(image, field, spacing, classes, crops)


def _field(values: Array, colour: bool, args: argparse.Namespace) -> Array:
    invert = args.invert or args.invert_only == "field"
    if args.scribbles:
        return field_of(values, scribbles=read_values(args.scribbles)[0], colour=colour)
    if args.auto_field or args.faint:
        dark = False if args.no_invert else invert or None
        return field_of(values, invert=dark, colour=colour, faint=args.faint)
    rates = as_floats(field_rates(values, args.field, colour=colour)).astype(float)
    return 1 - rates if invert else rates


def _mask_files(folder: Path) -> list[Path]:
    suffixes = {*IMAGE_SUFFIXES, ".npy", ".npz"}
    files = [file for file in visible_files(folder) if file.suffix.lower() in suffixes]
    if not files:
        raise InputError(f"{folder} holds no masks")
    return files


def _read_prior(path: Path, args: argparse.Namespace) -> tuple[Array, bool, Array | None]:
    """Return a file's success rates, whether it is in colour, and the crop that they are of."""
    values, colour = read_values(path)
    invert = args.invert or args.invert_only == "priors"
    coloured = colour and is_in_colour(values)
    is_automatic = args.auto_field or args.faint or args.scribbles
    if is_automatic and (coloured or is_grey_crop(values)):
        note(f"{path} is a piece of a picture, so a mask is made of it")
        return field_of(values, invert=invert or None, colour=colour) > 0.5, coloured, values
    rates = as_floats(as_rates(values, str(path), colour=colour)).astype(float)
    if is_automatic and args.invert:  # It is said of the image, whose masks may still be white.
        invert = has_white_margin(rates)
    return 1 - rates if invert else rates, coloured, None


def _suggest_inverting(field: Array, priors: list[Array]) -> None:
    """Make a note if the field or the priors seem to be dark shapes on a white background."""
    light_field = (field > 0.5).mean() > MIN_WHITE_SHARE
    light_priors = all(map(has_white_margin, priors))
    if light_field and light_priors:
        subject, option = "the field and the priors look", "--invert"
    elif light_field:
        subject, option = "the field looks", "--invert or --invert-only field"
    elif light_priors:
        subject, option = "the priors look", "--invert-only priors"
    else:
        return
    note(f"white is the shape, but {subject} dark on light: if black is the shape, add {option}")
