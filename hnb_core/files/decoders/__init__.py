"""One decoder for each family of image formats. `open_image` picks it by the file's content."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from os import PathLike
from pathlib import Path
from warnings import catch_warnings, filterwarnings

from PIL import Image, UnidentifiedImageError

from hnb_core.files.decoders.base import MAX_PIXELS, Decoder
from hnb_core.files.decoders.other_formats import CodecDecoder, codec_for, why_unreadable
from hnb_core.files.decoders.pdf import PdfDecoder
from hnb_core.files.decoders.pillow import PillowDecoder
from hnb_core.files.decoders.tiff import TIFF_SIGNATURES, TiffDecoder
from hnb_core.support.errors import InputError

_HEADER_BYTES = 1024
# These tell of a library that is too old or incomplete, or of a mistake in the code.
_PROGRAM_ERRORS = (
    AttributeError,
    ImportError,
    NameError,
    NotImplementedError,
    SystemError,
    TypeError,
)


@contextmanager
def open_image(path: str | PathLike[str], page: int = 0) -> Iterator[Decoder]:
    """Yield the decoder of a file that has this page. Any failure becomes an InputError."""
    with naming_errors(path), closing(_decoder_for(Path(path))) as decoder:
        if decoder.page_count == 0:
            raise InputError("the file is corrupt (it has no pages)")
        if not 0 <= page < decoder.page_count:
            last = decoder.page_count - 1
            raise InputError(f"no page {page}: the pages are numbered 0 to {last}")
        yield decoder


@contextmanager
def naming_errors(path: str | PathLike[str]) -> Iterator[None]:
    """Turn whatever a library raises on a bad file into one line that names the file."""
    try:
        with catch_warnings():
            filterwarnings("ignore", module="PIL")
            yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Image.DecompressionBombError:
        raise InputError(f"{path}: over the limit of {MAX_PIXELS:,} pixels") from None
    except MemoryError:
        raise InputError(f"{path}: there is not enough memory to read it") from None
    except _PROGRAM_ERRORS as error:
        detail = " ".join(f"{type(error).__name__}: {error}".split())
        raise InputError(
            f"{path}: the reader failed ({detail}), and the file may be sound: "
            "update the libraries that `pip check` names, or save it in another format"
        ) from error
    except Exception as error:  # Decoders raise errors of many types on damaged files.
        detail = " ".join(str(error).split())
        cause = getattr(error, "strerror", None) or f"the file is corrupt ({detail})"
        raise InputError(f"{path}: {cause}") from error


def _decoder_for(path: Path) -> Decoder:
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    if header.startswith(TIFF_SIGNATURES):
        return TiffDecoder(path)
    if codec := codec_for(header):
        return CodecDecoder(path, codec)
    try:
        return PillowDecoder(path)
    except UnidentifiedImageError:
        if b"%PDF-" in header:
            return PdfDecoder(path)
        raise InputError(why_unreadable(header)) from None
