"""The container of runs, prior libraries and pages: a zip of a JSON header and plain arrays."""

import json
import math
import os
import tokenize
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from hnb_core.files.atomic import atomic_path
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory

_HEADER = "header.json"
_MAX_HEADER_BYTES = 256 << 20
_MAX_COMPRESSION_RATIO = 1100  # deflate cannot shrink anything further than this
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    EOFError,
    KeyError,
    OverflowError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)


class DamagedFileError(InputError):
    """A file was cut short or overwritten, as opposed to being missing, or too new."""


def write_archive(
    path: str | os.PathLike[str],
    kind: str,
    version: int,
    header: Mapping[str, Any],
    arrays: Mapping[str, Array],
) -> None:
    """Write an archive atomically. `kind` names the format in messages, such as "run"."""
    text = json.dumps({"format": f"hnb {kind}", "version": version, **header}, allow_nan=False)
    with (
        atomic_path(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
    ):
        with archive.open(_HEADER, "w") as member:
            member.write(text.encode())
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(
                    member, np.ascontiguousarray(array), version=(1, 0), allow_pickle=False
                )


def read_archive(
    path: str | os.PathLike[str], kind: str, newest: int
) -> tuple[dict[str, Any], dict[str, Array]]:
    """Return the header (with its "version") and the arrays of an archive.

    Raises
    ------
    InputError
        If the file is missing, foreign, damaged, of a version above `newest`, or too large.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            header = _read_header(archive, str(path), kind, newest)
            members = [m for m in archive.infolist() if m.filename.endswith(".npy")]
            size = sum(member.file_size for member in members)
            if size > _MAX_COMPRESSION_RATIO * os.path.getsize(path):
                raise ValueError(f"it declares {size:,} bytes, more than it can hold")
            require_memory(2 * size, str(path), "open it on a larger machine")
            return header, {m.filename[:-4]: _read_array(archive, m) for m in members}
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    except _DAMAGE as error:
        cause = " ".join(str(error).split())
        message = f"{path} is truncated, damaged or not an hnb {kind}: {cause}"
        raise DamagedFileError(message) from error


def _read_header(archive: zipfile.ZipFile, path: str, kind: str, newest: int) -> dict[str, Any]:
    if _HEADER not in archive.namelist() or archive.getinfo(_HEADER).file_size > _MAX_HEADER_BYTES:
        raise InputError(f"{path} is not an hnb {kind}")
    header = json.loads(archive.read(_HEADER))
    if not isinstance(header, dict) or header.get("format") != f"hnb {kind}":
        raise InputError(f"{path} is not an hnb {kind}")
    version = header.get("version")
    if type(version) is not int or version < 1:
        raise ValueError("it has no version")
    if version > newest:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to {newest}: "
            "upgrade hnb-viewer"
        )
    return header


def _read_array(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> Array:
    with archive.open(info) as member:
        if np.lib.format.read_magic(member) != (1, 0):
            raise ValueError(f"{info.filename} has an unknown layout")
        shape, fortran, dtype = np.lib.format.read_array_header_1_0(member)
        if fortran or dtype.kind not in "biuf":
            raise ValueError(f"{info.filename} is not a plain array of numbers")
        if math.prod(shape) * dtype.itemsize != info.file_size - member.tell():
            raise ValueError(f"{info.filename} declares the shape {shape}, which it does not hold")
        return np.frombuffer(member.read(), dtype).reshape(shape).astype(dtype.newbyteorder("="))
