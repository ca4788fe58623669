"""The formats that only imagecodecs reads, and the names of those that cannot be read."""

import re
from pathlib import Path

import imagecodecs
from PIL import features

from hnb_core.files.decoders.base import Decoder, check_size
from hnb_core.support.arrays import Array

# The name of each codec in imagecodecs, and how its files start.
_CODECS = {
    "jpegxl": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "jpegxr": rb"II\xbc",
    "jpegls": rb"\xff\xd8(\xff\xe8.{32,64})?\xff\xf7",
    "rgbe": rb"#\?(RADIANCE|RGBE)",
}
# How a file starts, what it is, and a command that converts it.
_UNREADABLE = (
    (rb".{4}ftyp(hei|hev|mif1|msf1)", "a HEIC (HEIF) image", "heif-convert IN.heic OUT.png"),
    (rb"AT&TFORM", "a DjVu document", "ddjvu -format=tiff IN.djvu OUT.tif"),
    (rb"\x97JB2", "a JBIG2 image", "jbig2dec -o OUT.png IN.jb2"),
    (rb"%!PS|\xc5\xd0\xd3\xc6", "a PostScript file", "ps2pdf IN.ps OUT.pdf"),
    (rb".*<svg", "an SVG drawing", "rsvg-convert -d 300 -p 300 -o OUT.png IN.svg"),
    (rb".{128}DICM", "a DICOM image", "magick IN.dcm OUT.png"),
    (rb"gimp xcf", "a GIMP image", "magick IN.xcf -flatten OUT.png"),
    (rb".{4}ftypcrx|FUJIFILMCCD|IIRO|IIU\0", "a camera's raw file", "dcraw -T IN"),
    (rb"PK\x03\x04", "a zip archive or an office document", "unzip IN"),
)


class CodecDecoder(Decoder):
    """A file of one page, for the imagecodecs codec of this name."""

    def __init__(self, path: Path, codec: str) -> None:
        self._path, self._codec = path, codec

    def pixels(self, page: int) -> Array:
        pixels: Array = getattr(imagecodecs, f"{self._codec}_decode")(self._path.read_bytes())
        check_size(pixels.shape[0] * pixels.shape[1])
        return pixels

    def close(self) -> None:
        """Do nothing, since the file is open only while it is read."""


def codec_for(header: bytes) -> str | None:
    """Return the codec for a file that starts so, if it is one that Pillow lacks."""
    return next((name for name, start in _CODECS.items() if re.match(start, header, re.S)), None)


def why_unreadable(header: bytes) -> str:
    """Name the format of a file that no decoder took, and say how to convert it."""
    for start, name, command in _UNREADABLE:
        if re.match(start, header, re.S):
            return f"it is {name}, which cannot be read: convert it first, as with `{command}`"
    if header[4:11] == b"ftypavi" and "avif" not in features.get_supported_modules():
        return "it is an AVIF image, which this build of Pillow cannot read: update Pillow"
    if re.match(rb"(\xef\xbb\xbf)?\s*<", header):
        return "it is XML or HTML, and not an image"
    return "the file is corrupt, or is not an image in a known format"
