"""The suffixes of the files that are read. Importing this module loads no image library."""

IMAGE_SUFFIXES = (
    *(".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".tif", ".tiff", ".pdf"),
    *(".jp2", ".j2k", ".jpf", ".jpx", ".jxl", ".jxr", ".wdp", ".jls"),
    *(".gif", ".webp", ".avif", ".bmp", ".pbm", ".pgm", ".ppm", ".pnm"),
    *(".pcx", ".dcx", ".psd", ".qoi", ".sgi", ".tga"),
)
"""Scans. A file that is named outright is known by its content, whatever its suffix."""

UNREADABLE_SUFFIXES = (".heic", ".heif", ".djvu", ".djv", ".jb2", ".jbig2", ".dng")
"""Scans that must be converted first. A batch reports them, and does not pass them over."""

TRANSCRIPTION_SUFFIXES = (".xml", ".alto", ".hocr", ".html", ".xhtml")
