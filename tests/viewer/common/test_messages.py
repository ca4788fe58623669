"""The core's messages as sentences."""

import pytest

from hnb_viewer.common.messages import sentence


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("the field is empty", "The field is empty."),
        ("sorry, no ink", "Sorry, no ink."),
        ("scan.png: no ink", "scan.png: no ink."),
        ("Is it a scan?", "Is it a scan?"),
    ],
)
def test_a_message_becomes_a_sentence_and_a_file_keeps_its_name(text, written):
    assert sentence(text) == written
