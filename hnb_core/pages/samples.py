"""Four real pages, fetched on first use and checked by hash."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pooch

from hnb_core.support.errors import InputError

CREDIT = (
    "From OCR-D-GT-VD-SBB: K. Baierer, M. Federbusch, M. Gerber, J. Lehmann and C. Neudecker "
    "(2025), Staatsbibliothek zu Berlin, doi:10.5281/zenodo.17395956. "
    "The books carry the Public Domain Mark."
)

_BASE_URL = (
    "https://raw.githubusercontent.com/OCR-D/OCR-D-GT-VD-SBB/"
    "481f7235acfc1f78e88b3c2f22f551595c3f2032/data/"
)
_TIMEOUT_SECONDS = 20


class SamplePage(NamedTuple):
    """Where a page is published, and the SHA-256 that it must have."""

    title: str
    url: str
    sha256: str


SAMPLE_PAGES = {
    "browned": SamplePage(
        "Browned page",
        _BASE_URL + "AphoqvSuS_88125679X/OCR-D-IMG/OCR-D-IMG_00000023.tif",
        "0a2b3cb652a8a20069b0461df14a9eb0da06003dae7424a5207a5de2742e02aa",
    ),
    "underlined": SamplePage(
        "Underlined page",
        _BASE_URL + "AyrmThes_877641137/OCR-D-IMG/OCR-D-IMG_00000021.tif",
        "324a07b37339f3908a9eef4787adf04307b45c7c4ff78f4c610c1af60f8c11a3",
    ),
    "catalogue": SamplePage(
        "Catalogue page",
        _BASE_URL + "catapabin_657601357/OCR-D-IMG/OCR-D-IMG_00000272.tif",
        "03d50669e7bb4f3ff777e5b416ff6baf66dae4fd19117b6289ba64e37bad2cc4",
    ),
    "show-through": SamplePage(
        "Page with show-through",
        _BASE_URL + "cingdei_835086410/OCR-D-IMG/OCR-D-IMG_00000059.tif",
        "cdfe847c9bbdfefbe9f1cea358c6c5470835acfefe1cd159d855935624d02d1d",
    ),
}


class _ProgressAdapter:
    """Stands in for the progress bar that pooch expects, and passes its counts to a callback."""

    def __init__(self, progress: Callable[[int, int], None]) -> None:
        self._progress, self._done, self.total = progress, 0, 0

    def update(self, count: int) -> None:
        self._done += count
        self._progress(min(self._done, self.total), self.total)

    def reset(self) -> None:
        self._done = 0

    close = reset


def fetch_page(
    name: str, cache: Path | None = None, *, progress: Callable[[int, int], None] | None = None
) -> Path:
    """Return the file of one of `SAMPLE_PAGES`, downloading it if it is not in the cache.

    Show `CREDIT` with it. `progress` is told the bytes so far and in all, and may raise to stop.

    Raises
    ------
    InputError
        If it cannot be downloaded, or is not the file that was published.
    """
    if name not in SAMPLE_PAGES:
        raise InputError(f"no sample page {name!r}: choose from {', '.join(SAMPLE_PAGES)}")
    page = SAMPLE_PAGES[name]
    bar = False if progress is None else _ProgressAdapter(progress)
    try:
        return Path(
            pooch.retrieve(
                page.url,
                f"sha256:{page.sha256}",
                fname=f"{name}.tif",
                path=cache or pooch.os_cache("hnb-viewer") / "pages",
                downloader=pooch.HTTPDownloader(progressbar=bar, timeout=_TIMEOUT_SECONDS),
            )
        )
    except (OSError, ValueError) as error:
        cause = (
            "the network or the cache folder is unavailable"
            if isinstance(error, OSError)
            else "what arrived does not have the published hash"
        )
        raise InputError(
            f"cannot fetch the sample page {name!r}: {cause}. "
            "The built-in samples, such as the generated degraded letter, work offline."
        ) from error
