"""The names that scans go by. Importing this module loads no image library."""

IMAGE_SUFFIXES = (
    ".png",
    ".jpg",
    ".jpeg",
    ".jp2",
    ".j2k",
    ".bmp",
    ".pbm",
    ".pgm",
    ".ppm",
    ".pnm",
    ".tif",
    ".tiff",
)
