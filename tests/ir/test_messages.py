from pathlib import Path

import pytest

from tests.ir.golden import assert_golden, golden_cases


@pytest.mark.parametrize(("path", "title"), golden_cases(Path(__file__).with_name("messages")))
def test_messages(path, title):
    assert_golden(path, title)
