"""The search without tables and its bounds, against the definitions and all n! orders."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rankagg_core import Context, PluginError, Problem, Profile, aggregate
from rankagg_plugins._search.bounds.packing import pack_cycles
from rankagg_plugins._search.bounds.signs import climb_signs
from rankagg_plugins._search.costs.rows import class_costs, row_costs_of
from rankagg_plugins._search.local.insertion import Inserter
from rankagg_plugins._search.strategy import tableless
from rankagg_plugins.distances.footrule import PartialSpearman
from rankagg_plugins.distances.kemeny import Kemeny
from support import (
    every_ranking,
    naive_costs,
    naive_distance,
    optimum,
    profiles,
    random_profile,
    ranks_of,
)

WILD_WEIGHTS = (1, 1, 1e-6, 1e6, 3e-3, 0.7, 250)
any_profile = st.booleans().flatmap(lambda gaps: profiles(missing=gaps, weights=WILD_WEIGHTS))


@pytest.fixture
def no_tables(monkeypatch):
    monkeypatch.setattr(tableless, "tables_fit", lambda _: False)


def with_gaps(seed, items, classes, rankings):
    rng = np.random.default_rng(seed)
    ranks = rng.normal(size=(classes * rankings, items)) + rng.normal(size=items)
    ranks[rng.random(ranks.shape) < 0.3] = np.nan
    owners = np.repeat(np.arange(classes), rankings)
    return Profile.from_ranks(ranks.round(1), classes=owners, missing="ignore")


@given(any_profile, st.sampled_from([2, 3, 100]), st.integers(0, 99))
def test_packed_cycles_never_pass_the_least_weighted_cost(profile, block, seed):
    rng, n = np.random.default_rng(seed), len(profile.items)
    alpha = rng.dirichlet(np.ones(len(profile.weights)))
    steps = pack_cycles(row_costs_of(Problem(profile)), alpha, rng.permutation(n), block)
    least = (naive_costs(profile, every_ranking(n)) @ alpha).min()
    assert max(bound for bound, _ in steps) <= least * (1 + 1e-12)


@pytest.mark.parametrize("block", [5, 11, 30, 100])
def test_the_blocks_hold_each_pair_once(block):
    """Two rankings leave no cycles, and pay 1 between them for each pair that they dispute."""
    profile = random_profile(0, 53, 1, 2)
    *_, (bound, _) = pack_cycles(row_costs_of(Problem(profile)), np.ones(1), np.arange(53), block)
    assert bound == pytest.approx(naive_distance("kemeny", *profile.positions) / 2, rel=1e-10)


def test_a_cycle_adds_its_margin():
    rows = row_costs_of(Problem(Profile.from_orders([list("abc"), list("bca"), list("cab")])))
    *_, (bound, _) = pack_cycles(rows, np.ones(1), np.arange(3), 3)
    assert bound == pytest.approx(4 / 3)


@given(any_profile)
def test_signs_never_pass_the_optimum(profile):
    steps = itertools.islice(climb_signs(row_costs_of(Problem(profile, "prs"))), 60)
    assert max(bound for bound, _ in steps) <= optimum(profile, "prs") * (1 + 1e-12)


@pytest.mark.parametrize("ignored", [0, 3])
def test_signs_reach_half_the_distance_between_two_rankings(ignored):
    ranks = np.random.default_rng(0).random((2, 30))
    ranks[:, :ignored] = np.nan
    profile = Profile.from_ranks(ranks, classes=[0, 1], missing="ignore")
    *_, (bound, _) = itertools.islice(climb_signs(row_costs_of(Problem(profile, "prs"))), 600)
    assert bound == pytest.approx(naive_distance("prs", *profile.positions) / 2, rel=0.02)


@pytest.mark.parametrize("items", range(1, 7))
def test_the_footrule_is_at_least_kemeny_for_every_ranking_with_ties(items):
    assert PartialSpearman().at_least == Kemeny(tie_penalty=0.5)
    for ranks in itertools.combinations_with_replacement(range(items), items):
        both = [naive_distance(d, every_ranking(items), np.array(ranks)) for d in ("prs", "kemeny")]
        assert (both[0] >= both[1]).all()


@pytest.mark.parametrize("distance", ["kemeny", "prs"])
def test_the_walk_keeps_true_costs_and_its_cap(distance):
    profile = with_gaps(0, 40, 3, 2).with_weights({"0": 1.5})
    rows = row_costs_of(Problem(profile, distance))
    inserter = Inserter(rows, np.arange(40), Context())
    inserter.advance(1e7)
    walk = inserter._walk
    true = naive_costs(profile, np.argsort(walk.order), distance)
    assert walk.costs == pytest.approx(true)
    assert class_costs(rows, walk.order) == pytest.approx(true)
    before = class_costs(rows, np.arange(40))
    after = class_costs(rows, inserter.lower_total(np.arange(40), 1e6, Context()))
    assert true.max() < before.max() >= after.max()
    assert after.sum() < before.sum()


@pytest.mark.usefixtures("no_tables")
@pytest.mark.parametrize("distance", ["kemeny", "prs"])
@pytest.mark.parametrize("moment", [0, 1, 3, 10, 30, 100, 10**9])
def test_a_lean_run_cut_short_stays_true_and_has_a_bound(distance, moment, monkeypatch):
    ask, asked = Context.should_stop, itertools.count()

    def should_stop(self, grace=0.0):
        self._run.interrupted |= next(asked) >= moment
        return ask(self, grace)

    monkeypatch.setattr(Context, "should_stop", should_stop)
    profile = random_profile(moment, 7, 3, 2, ties=True).with_weights({"1": 1.2})
    result, best = aggregate(profile, distance=distance), optimum(profile, distance)
    costs = naive_costs(profile, ranks_of(result, profile), distance)
    assert 0 < result.lower_bound <= best * (1 + 1e-9)
    assert result.objective == pytest.approx(costs.max())
    assert result.stopped_by == "interrupt" or result.objective == pytest.approx(best)


@pytest.mark.parametrize("distance", ["kemeny", "prs"])
def test_no_time_at_all_still_gives_a_bound(distance):
    for profile in (random_profile(0, 60, 3, 2), with_gaps(0, 60, 3, 2)):
        assert aggregate(profile, distance=distance, time_limit=0).lower_bound > 0


@pytest.mark.usefixtures("no_tables")
def test_the_same_seed_gives_the_same_ranking_and_bound():
    first, second = (aggregate(random_profile(0, 120, 3, 2), seed=4) for _ in range(2))
    assert (first.order, first.lower_bound) == (second.order, second.lower_bound)
    assert first.stopped_by == "done"
    assert first.gap < 0.03


@pytest.mark.usefixtures("no_tables")
def test_a_short_list_that_binds_is_proven_and_the_others_order_the_rest():
    wish = np.random.default_rng(0).permutation(np.arange(3, 50)).tolist()
    result = aggregate({"short": [[0, 1, 2]], "long": [[2, 1, 0, *wish]]})
    assert (result.objective, result.status) == (47 * 46 / 4, "optimal")
    assert result.order == [str(item) for item in (0, 1, 2, *wish)]


@pytest.mark.parametrize("set_distance", ["median", "min"])
def test_the_footrule_has_a_bound_where_rankings_ignore_items(set_distance):
    profile = with_gaps(1, 8, 6, 2)
    options = {"distance": "prs", "set_distance": set_distance}
    result, best = aggregate(profile, **options), optimum(profile, **options)
    assert 0 < optimum(profile, "kemeny", set_distance) <= result.lower_bound <= best
    assert result.objective == best


@pytest.mark.usefixtures("no_tables")
def test_a_subclass_with_its_own_formula_inherits_no_claim():
    class Root(PartialSpearman):
        pseudometric = False

        def to_each(self, candidate, positions):
            return np.sqrt(super().to_each(candidate, positions))

    class Renamed(PartialSpearman):
        name = "renamed"

    assert (Root().at_least, Root().unit_cost) == (None, None)
    assert (Renamed().at_least, Renamed().unit_cost) == (Kemeny(), 1)
    assert not aggregate(with_gaps(0, 9, 2, 1), distance=Root()).lower_bound


@pytest.mark.usefixtures("no_tables")
def test_a_false_unit_cost_is_caught():
    class Overpriced(Kemeny):
        unit_cost = 2.0

    with pytest.raises(PluginError, match="sets unit_cost = 2"):
        aggregate(random_profile(0, 9, 2, 2), distance=Overpriced())
