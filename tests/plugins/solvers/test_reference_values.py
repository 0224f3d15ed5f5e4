"""Published figures, and values from programs that share no code with this one."""

import pytest

from rankagg_core import aggregate, read, score
from support import MTDNA

PAPERS_ORDERS = {
    210: "1 10 7 2 17 12 30 9 11 23 19 20 21 13 35 3 15 14 25 26 6 16 32 28 34 4 24 27 18 36 29 31 "
    "8 33 22 5",
    269: "1 2 17 7 23 12 3 20 30 21 6 9 10 11 15 19 28 25 27 18 32 8 33 24 13 34 14 4 35 29 26 16 "
    "36 31 22 5",
}
FILES = {
    "breakfast": ([f"00035-0000000{i}.soc" for i in range(2, 8)], "file"),
    "skating": (["00006-00000001.toc"], "each"),
    "dublin": (["00001-00000002.soi"], "pooled"),
    "sushi": (["00014-00000001.soc"], "each"),
    "web 67": (["00015-00000031.soc"], "each"),
    "web 67 pooled": (["00015-00000031.soc"], "pooled"),
    "web 110": (["00015-00000007.soc"], "each"),
    "web 110 pooled": (["00015-00000007.soc"], "pooled"),
    "countries": (["00051-00000007.soc"], "each"),
    "universities": (["00046-00000003.soc"], "each"),
    "universities pooled": (["00046-00000003.soc"], "pooled"),
    "cities": (["00050-00000001.soc"], "each"),
}
SMALL_LPS = {
    "mtdna": 205.5416,
    "breakfast": 42.7836,
    "skating": 29.75,
    "dublin": 13.8425,
    "web 67": 441.7471,
    "web 110": 1023.6749,
    "web 110 pooled": 955.5,
}
LARGE_LPS = {
    "countries": 2410.6,
    "universities": 6426.4,
    "universities pooled": 4507.9,
    "cities": 10177.5,
}
L1_AND_ASSIGNMENT = {
    "mtdna": (263.3333, 280.8139),
    "breakfast": (53.7205, 61.7774),
    "skating": (46.5, 47.1923),
    "web 67": (587, 623.3333),
    "web 110": (1311, 1388),
    "universities": (8009.75, 8568.8449),
}
OPTIMA = {
    "kemeny": {
        "mtdna": 207,
        "breakfast": 42.8095,
        "skating": 30,
        "dublin": 13.8425,
        "sushi": 32,
        "web 67": 443,
        "web 67 pooled": 396.75,
        "web 110 pooled": 955.5,
    },
    "prs": {"breakfast": 61.9524, "skating": 48, "dublin": 19.8457, "web 67": 624, "web 110": 1388},
}


@pytest.fixture
def profile(request):
    if request.param == "mtdna":
        return read(MTDNA)
    names, classes = FILES[request.param]
    folder = request.getfixturevalue("preflib")
    return read(*(folder / name for name in names), classes=classes)


def cases(names, rows):
    return pytest.mark.parametrize(names, list(rows), indirect=["profile"])


@pytest.mark.parametrize(("cost", "order"), PAPERS_ORDERS.items())
def test_the_papers_printed_orders(cost, order):
    assert score(read(MTDNA), order.split()).objective == cost


def test_pick_opt_perm_on_mtdna():
    assert aggregate(read(MTDNA), pipeline="pick-opt-perm").objective == 303


@cases(("profile", "value"), SMALL_LPS.items())
def test_pyomo_finds_the_lp_value(profile, value):
    result = aggregate(profile, pipeline="mmkt-conv")
    assert result.relaxation == pytest.approx(value, abs=1e-4)
    assert value - 1e-4 <= result.lower_bound <= result.objective <= 2 * value


@cases(("profile", "value"), (SMALL_LPS | LARGE_LPS).items())
def test_prox_finds_the_lp_value(profile, value):
    assert aggregate(profile, pipeline="prox").relaxation == pytest.approx(value, rel=2e-5)


@cases(("profile", "values"), L1_AND_ASSIGNMENT.items())
def test_the_footrule_relaxations(profile, values):
    found = [aggregate(profile, distance="prs", pipeline=p) for p in ("mmsp-conv", "assignment")]
    assert [result.relaxation for result in found] == pytest.approx(values, rel=1e-6, abs=1e-4)


@cases(
    ("distance", "profile", "value"),
    ((distance, *case) for distance, optima in OPTIMA.items() for case in optima.items()),
)
def test_exact_proves_the_known_optima(distance, profile, value):
    result = aggregate(profile, distance=distance, pipeline="exact")
    assert (result.objective, result.status) == (pytest.approx(value, abs=1e-4), "optimal")
