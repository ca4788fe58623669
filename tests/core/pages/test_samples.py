import csv
import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from hnb_core import InputError
from hnb_core.pages.samples import SAMPLE_PAGES, SamplePage, fetch_page


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The file that a server on loopback offers as the sample page "local"."""
    file = tmp_path / "page.tif"
    file.write_bytes(b"a page")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/page.tif"
        page = SamplePage("Local", url, hashlib.sha256(b"a page").hexdigest())
        monkeypatch.setitem(SAMPLE_PAGES, "local", page)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield file
        server.shutdown()


def test_a_page_is_fetched_once(served, tmp_path):
    assert fetch_page("local", tmp_path / "cache").read_bytes() == b"a page"
    served.unlink()
    assert fetch_page("local", tmp_path / "cache").read_bytes() == b"a page"


def test_a_changed_page_is_refused(served, tmp_path):
    served.write_bytes(b"another page")
    with pytest.raises(InputError, match="hash"):
        fetch_page("local", tmp_path / "cache")
    assert not list((tmp_path / "cache").iterdir())


def test_a_failed_download_points_to_the_built_in_samples(served, tmp_path):
    served.unlink()
    with pytest.raises(InputError, match="built-in samples"):
        fetch_page("local", tmp_path / "cache")


def test_the_addresses_are_the_published_ones(shared_data):
    with (shared_data / "pages" / "downloads.csv").open() as file:
        listed = {row["file"]: (row["url"], row["sha256"]) for row in csv.DictReader(file)}
    assert {f"{name}.tif": page[1:] for name, page in SAMPLE_PAGES.items()} == listed
