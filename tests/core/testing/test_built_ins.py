"""Every built-in passes its checks, and skips only those that it makes no claim to."""

from unittest import SkipTest

import pytest

from rankagg_core._registry import registry
from rankagg_core.testing import checks_for

BOUNDED = {"auto", "exact", "prox", "pyomo", "mmkt-conv", "mmsp-conv"}
SAMPLES = {"grimm": ">x\n1 -2 3\n>y\n3 1 2\n", "text": "x: a > b = c\ny: c > a\n"}


def skipped(checks):
    """Run the checks, and return the claims that had no case."""
    claims = set()
    for check in checks:
        try:
            check()
        except SkipTest:
            claims.add(check.claim)
    return claims


def built_ins(*kinds):
    return [entry.name for entry in registry().entries(*kinds) if entry.package == "rankagg"]


@pytest.mark.parametrize("name", [*built_ins("distance"), "kemeny:tie_penalty=0.2"])
def test_distances(name):
    assert not skipped(checks_for(name))


@pytest.mark.parametrize(
    "name", built_ins("reducer", "rounder", "selector", "refiner", "generator")
)
def test_components_without_bounds(name):
    assert not skipped(checks_for(name))


@pytest.mark.parametrize("name", built_ins("solver", "pipeline"))
def test_solvers_and_pipelines(name):
    allowed = set() if name in BOUNDED else {"its bound is at most the optimum"}
    assert skipped(checks_for(name)) <= allowed


@pytest.mark.parametrize("name", built_ins("reader"))
def test_readers(name, tmp_path):
    sample = tmp_path / "sample"
    sample.write_text(SAMPLES[name])
    assert not skipped(checks_for(name, samples=[sample]))
