import pytest

from tests.core.pages.layout.sheet import Sheet


@pytest.fixture
def sheet(font):
    return Sheet(font)
