import itertools

import numpy as np
import pytest
from scipy.stats import chisquare, kendalltau

from rankagg_core import Generator, InputError
from rankagg_core._registry.registry import registry
from support import every_ranking, naive_distance

NAMES = ["mallows", "two-level-mallows", "uniform"]


def draw(spec, seed=0):
    return registry().build(Generator, spec).generate(np.random.default_rng(seed))


def mallows_chances(rankings, centre, phi):
    weights = phi ** naive_distance("kendall", rankings, centre)
    return weights / weights.sum()


def tally(profile, rankings):
    return np.array([profile.counts[(profile.positions == r).all(axis=1)].sum() for r in rankings])


@pytest.mark.parametrize(
    ("spec", "phi"),
    [
        ("mallows:phi=0.4", 0.4),
        ("mallows:phi=0.9", 0.9),
        ("mallows:phi=1", 1),
        ("uniform:ties=0", 1),
    ],
)
def test_each_order_comes_as_often_as_the_model_says(spec, phi):
    rankings = every_ranking(4)
    seen = tally(draw(f"{spec},items=4,rankings=20000"), rankings)
    assert chisquare(seen, 20000 * mallows_chances(rankings, rankings[0], phi)).pvalue > 0.001


def test_two_levels_compose():
    rankings = every_ranking(3)
    centres = mallows_chances(rankings, rankings[0], 0.3)
    chances = centres @ [mallows_chances(rankings, centre, 0.6) for centre in rankings]
    profile = draw("two-level-mallows:items=3,classes=3000,rankings=1,phi1=0.3,phi2=0.6")
    assert chisquare(tally(profile, rankings), 3000 * chances).pvalue > 0.001


def test_a_class_scatters_around_its_own_centre():
    profile = draw("two-level-mallows:items=5,classes=4,rankings=3000,phi1=1,phi2=0.5")
    rankings, centres = every_ranking(5), set()
    for rows in map(profile.rows, range(4)):
        positions, counts = profile.positions[rows], profile.counts[rows]
        centre = positions[counts.argmax()]
        centres.add(tuple(centre))
        expected = mallows_chances(rankings, centre, 0.5) @ naive_distance(
            "kendall", rankings, centre
        )
        found = np.average(naive_distance("kendall", positions, centre), weights=counts)
        assert found == pytest.approx(expected, rel=0.04)
    assert len(centres) > 1


def test_the_mean_distance_at_5000_items_follows_the_formula():
    n, phi = 5000, 0.999
    sizes = np.arange(1, n + 1)
    expected = (phi / (1 - phi) - sizes * phi**sizes / (1 - phi**sizes)).sum()
    profile = draw(f"mallows:items={n},rankings=10,phi={phi}")
    tau = np.mean([kendalltau(row, sizes).statistic for row in profile.positions])
    assert (1 - tau) * n * (n - 1) / 4 == pytest.approx(expected, rel=0.01)


def test_phi_zero_gives_the_centre():
    profile = draw("mallows:items=4,phi=0")
    assert profile.items == ("1", "2", "3", "4")
    assert profile.positions.tolist() == [[1, 2, 3, 4]]


@pytest.mark.parametrize("name", NAMES)
def test_the_size_is_as_asked_and_the_seed_decides(name):
    first, again, other = (draw(f"{name}:items=7,classes=2,rankings=5", s) for s in (1, 1, 2))
    assert (len(first.items), first.sizes.tolist(), first.has_ties) == (7, [5, 5], False)
    assert np.array_equal(first.positions, again.positions)
    assert not np.array_equal(first.positions, other.positions)


@pytest.mark.parametrize(("name", "top"), list(itertools.product(NAMES, (1, 3, 9))))
def test_top_keeps_the_first_items_and_ties_the_rest(name, top):
    whole, cut = (draw(f"{name}:items=6,classes=4,rankings=1{end}") for end in ("", f",top={top}"))
    expected = np.where(whole.positions <= top, whole.positions, (top + 7) / 2)
    assert np.array_equal(cut.positions, expected)


@pytest.mark.parametrize("ties", [0.25, 1])
def test_ties_join_neighbours_at_the_given_rate(ties):
    strict, tied = (draw(f"uniform:items=4000,rankings=1,ties={t}").positions[0] for t in (0, ties))
    steps = np.diff(tied[strict.argsort()])
    assert steps.min() == 0
    assert (steps == 0).mean() == pytest.approx(ties, abs=0.02)


@pytest.mark.parametrize("option", ["items=0", "phi=1.5", "ties=-0.1", "top=0", "rankings=2.5"])
def test_a_bad_option_is_named(option):
    with pytest.raises(InputError, match=option.partition("=")[0]):
        draw(f"mallows:{option}")
