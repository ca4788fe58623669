"""Windows show the core's messages as they are, so only a command adds its flags to them."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

import hnb_core
from hnb_core import InputError, pose_problem
from hnb_core.support.remedies import naming_flags


def test_no_message_of_the_core_holds_a_flag_unless_it_quotes_a_whole_command():
    found = []
    for file in Path(hnb_core.__file__).parent.rglob("*.py"):
        if "--" not in (source := file.read_text("utf-8")):
            continue
        texts = (n.value for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Constant))
        found += [t for t in texts if re.search(r"[ (]--[a-z]", re.sub("`+.*?`+", "", str(t)))]
    assert not found


def refusal():
    with pytest.raises(InputError) as raised:
        pose_problem(np.full((4, 4), 7.5), {"p": np.eye(2)})
    return raised.value


def test_a_command_names_only_its_own_flags_and_python_has_a_note():
    with naming_flags({"auto_field": "--auto-field"}):
        assert str(refusal()).endswith("automatically (--auto-field)")
    with naming_flags({"page": "--page"}):
        assert str(refusal()).endswith("automatically")
    assert str(refusal()).endswith("automatically")
    assert refusal().__notes__ == ["In Python: hnb_core.field_of(image)"]
