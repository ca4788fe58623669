"""The voxel spacing that a volume's file states."""

import math
from contextlib import suppress
from os import PathLike

import tifffile

_ERRORS_OF_METADATA = OSError, ValueError, LookupError, TypeError, ArithmeticError, SyntaxError


def voxel_spacing(path: str | PathLike[str]) -> tuple[float, float, float] | None:
    """Return a voxel's depth, height and width over its width, from an ImageJ or OME TIFF.

    It is None for any other file, and if the spacing is missing or makes no sense.
    """
    with suppress(tifffile.TiffFileError, *_ERRORS_OF_METADATA):
        with tifffile.TiffFile(path) as file:
            if "Z" not in file.series[0].axes:
                return None
            if file.ome_metadata:
                pixels = tifffile.xml2dict(file.ome_metadata)["OME"]["Image"]["Pixels"]
                if len({pixels.get(f"PhysicalSize{axis}Unit", "µm") for axis in "ZYX"}) > 1:
                    return None
                depth, height, width = (float(pixels[f"PhysicalSize{axis}"]) for axis in "ZYX")
            else:
                width, height = (1 / count for count in file.pages.first.resolution)
                depth = float((file.imagej_metadata or {})["spacing"])
        if all(0 < length < math.inf for length in (depth, height, width)):
            return float(f"{depth / width:.4g}"), float(f"{height / width:.4g}"), 1.0
    return None
