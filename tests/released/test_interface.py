"""A program written against a released version keeps working. The interface may only grow."""

import pytest

import kg
from tests.released.interface import HERE, PARTS


@pytest.mark.parametrize("part", PARTS)
def test_every_released_promise_still_holds(part):
    released = {line for path in HERE.glob("*.txt") for line in path.read_text().splitlines()}
    promised = {line for line in released if line.startswith(part)}
    assert len(promised) > 100
    assert sorted(promised - set(PARTS[part]())) == []


def test_the_modules_that_the_manual_named_can_still_be_imported():
    from kg.rvm.build import build_field
    from kg.rvm.check import check_field

    from kg.web.app import create_app

    public = (kg.build_rvm_field, kg.check_rvm_field, kg.create_app)
    assert (build_field, check_field, create_app) == public
