"""Read the field and the priors of ``hnb locate``."""

import argparse
from pathlib import Path

from hnb_core.files.folders import visible_files
from hnb_core.files.images import read_values
from hnb_core.files.rates import as_floats, as_rates, field_rates, is_grey_crop
from hnb_core.files.suffixes import IMAGE_SUFFIXES
from hnb_core.finding.examples import MIN_WHITE_SHARE, has_white_margin, is_in_colour, prior_of
from hnb_core.finding.field import field_of
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, note


def read_inputs(args: argparse.Namespace) -> tuple[Array, dict[str, Array], list[str]]:
    """Return the field, the priors by label, and the labels of those whose colour is ignored."""
    field, priors, coloured = _read_field(args), {}, []
    for path in map(Path, args.priors):
        label = path.resolve().name if path.is_dir() else path.stem
        if label in priors:
            raise InputError(f"two priors would have the label {label!r}: rename {path}")
        files = _mask_files(path) if path.is_dir() else [path]
        examples, colours = zip(*(_read_prior(file, args) for file in files), strict=True)
        try:
            priors[label] = prior_of(examples) if path.is_dir() else examples[0]
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        if any(colours) and not args.scribbles:
            coloured.append(label)
    if not (args.invert or args.invert_only or args.no_invert):
        _suggest_inverting(field, list(priors.values()))
    return field, priors, coloured


def _read_field(args: argparse.Namespace) -> Array:
    values, colour = read_values(args.field)
    invert = args.invert or args.invert_only == "field"
    if args.scribbles:
        return field_of(values, scribbles=read_values(args.scribbles)[0], colour=colour)
    if args.auto_field:
        return field_of(values, invert=False if args.no_invert else invert or None, colour=colour)
    rates = as_floats(field_rates(values, args.field, colour=colour)).astype(float)
    return 1 - rates if invert else rates


def _mask_files(folder: Path) -> list[Path]:
    suffixes = {*IMAGE_SUFFIXES, ".npy", ".npz"}
    files = [file for file in visible_files(folder) if file.suffix.lower() in suffixes]
    if not files:
        raise InputError(f"{folder} holds no masks")
    return files


def _read_prior(path: Path, args: argparse.Namespace) -> tuple[Array, bool]:
    """Return a file's success rates, and whether it is a picture in colour."""
    values, colour = read_values(path)
    invert = args.invert or args.invert_only == "priors"
    coloured = colour and is_in_colour(values)
    is_automatic = args.auto_field or args.scribbles
    if is_automatic and (coloured or is_grey_crop(values)):
        note(
            f"{path} is a piece of a picture, so a mask is made of it. "
            "Any shape like it can win, not only the one that it was cut from"
        )
        return field_of(values, invert=invert or None, colour=colour) > 0.5, coloured
    rates = as_floats(as_rates(values, str(path), colour=colour)).astype(float)
    if is_automatic and args.invert:  # It is said of the image, whose masks may still be white.
        invert = has_white_margin(rates)
    return 1 - rates if invert else rates, coloured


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
