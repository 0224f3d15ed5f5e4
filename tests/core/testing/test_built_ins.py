"""Every built-in passes its checks, and skips only those that it makes no claim to."""

import io
from unittest import SkipTest

import openpyxl
import pandas as pd
import pytest

from rankagg_core._registry.registry import registry
from rankagg_core.testing import checks_for
from support import ROOT

BOUNDED = {"auto", "exact", "prox", "pyomo", "mmkt-conv", "mmsp-conv"}
SAMPLES = {
    "abif": '{title: "t"}\n=a:[A x]\n2:a/3>b/1=c/1\n1:b/2,a/1 # why\n',
    "blt": '3 1\n-3\n2 1 2=3 0\n(x) 1 2 - 1 0\n0\n"a"\n"b"\n"c"\n"t"\n',
    "buckets": "% why\nr : [{a}, {b, c}]\n[[c], ['a']]\n",
    "cvotes": "#/Candidates: a; b; c\nt || a > b = c ^2 * 3\nc\n",
    "gmt": "x\tna\ta\tb\ny\tna\tb,2\ta,1\n",
    "lolib": "2\n0 3\n1 0\n",
    "markdown": "# T\n| voter | a | b |\n|---|:-:|--:|\n| x | **1** | 2 |\n| y | 2 | 1 |\n",
    "trec": "1 Q0 a 1 2.5 x\n1 Q0 b 2 1.5 x\n",
    "csv": "voter,item,rank\nx,a,1\nx,b,2\ny,b,1\ny,a,2\n",
    "grimm": ">x\n1 -2 3\n>y\n3 1 2\n",
    "json": '{"x": [["a", "b", "c"]],\n "y": [["c", ["a", "b"]]]}',
    "preflib": "# DATA TYPE: soc\n# ALTERNATIVE NAME 1: a\n# ALTERNATIVE NAME 2: b\n3: 1,2\n",
    "text": "x: a > b = c\ny: c > a\n",
}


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
    "name", built_ins("reducer", "rounder", "selector", "refiner", "generator", "fairness")
)
def test_components_without_bounds(name):
    assert not skipped(checks_for(name))


@pytest.mark.parametrize("name", built_ins("solver", "pipeline"))
def test_solvers_and_pipelines(name):
    allowed = set() if name in BOUNDED else {"its bound is at most the optimum"}
    assert skipped(checks_for(name)) <= allowed


@pytest.mark.parametrize("name", sorted(set(built_ins("reader")) - {"xlsx", "parquet"}))
def test_readers(name, tmp_path):
    sample = tmp_path / "sample"
    sample.write_text(SAMPLES[name])
    assert not skipped(checks_for(name, samples=[sample]))


def test_the_workbook_reader(tmp_path):
    book = openpyxl.Workbook()
    for line in SAMPLES["csv"].splitlines():
        book.active.append(line.split(","))
    book.save(sample := tmp_path / "sample.xlsx")
    assert skipped(checks_for("xlsx", samples=[sample])) == {"reads text saved on Windows alike"}


def test_the_parquet_reader(tmp_path):
    pd.read_csv(io.StringIO(SAMPLES["csv"])).to_parquet(sample := tmp_path / "sample.parquet")
    assert skipped(checks_for("parquet", samples=[sample])) == {"reads text saved on Windows alike"}


def test_a_built_in_that_is_newer_than_the_first_release_gives_way():
    first = (ROOT / "tests" / "data" / "format_1" / "built_ins.txt").read_text().splitlines()
    firm = [e for e in registry().entries() if e.package == "rankagg" and not e.gives_way]
    assert sorted(f"{entry.kind} {entry.name}" for entry in firm) == first
