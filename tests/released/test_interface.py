"""A program written against a released version keeps working. The interface may only grow."""

import pytest

from tests.released.interface import HERE, PARTS


@pytest.mark.parametrize("part", PARTS)
def test_every_released_promise_still_holds(part):
    released = {line for path in HERE.glob("*.txt") for line in path.read_text().splitlines()}
    promised = {line for line in released if line.startswith(part)}
    assert len(promised) > 100
    assert sorted(promised - set(PARTS[part]())) == []
