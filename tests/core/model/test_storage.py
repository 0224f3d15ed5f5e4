"""A profile that is stored by what it ranks behaves as the full table does."""

import pickle
from unittest import mock

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rankagg_core import (
    Distance,
    InputError,
    PairDistance,
    PluginError,
    Problem,
    Profile,
    Ranking,
    aggregate,
    score,
)
from rankagg_core._interfaces import short
from rankagg_core._model import storage
from support import midranks, naive_distance, optimum, profiles

RULES = ["borda", "rrf", "median-rank", "rra", "copeland", "schulze", "ranked-pairs", "mc4"]


def always_sparse():
    """Small inputs take the paths of large ones, in blocks of a few rows."""
    return mock.patch.multiple(storage, _FEWEST_CELLS=0, _CELLS_PER_ENTRY=0, _CELLS_PER_BLOCK=16)


def sparse(profile):
    with always_sparse():
        thin = attrs.evolve(profile, positions=storage.compact(storage.Dense(profile.positions)))
        list(thin.blocks())
    assert thin.is_sparse
    return thin


def short_lists(seed, rankings, items, longest):
    rng = np.random.default_rng(seed)
    ranks = np.full((rankings, items), np.nan)
    for row in ranks:
        length = rng.integers(1, longest + 1)
        row[rng.choice(items, length, replace=False)] = rng.integers(0, length + 1, length)
    classes, counts = rng.integers(0, 2, rankings), rng.integers(1, 4, rankings)
    return Profile.from_ranks(ranks, classes=classes, counts=counts, missing="ignore")


class Gaps(PairDistance):
    """A reversed pair costs as much as the voter put it apart. It has no fast methods."""

    name = "gaps"
    takes_ties = True

    def pair_costs(self, given):
        return np.maximum(np.subtract.outer(given.positions, given.positions), 0)

    def between(self, candidate, given):
        return self.pair_costs(given)[np.less.outer(*[candidate.positions] * 2)].sum()


@given(profiles(missing=True), st.sampled_from(["kemeny", "prs"]), st.data())
def test_distances_are_those_of_the_definition(profile, name, data):
    n = len(profile.items)
    ranks = data.draw(st.lists(st.integers(0, n), min_size=n, max_size=n))
    expected = [float(naive_distance(name, np.array(ranks), row)) for row in profile.positions]
    assert Problem(sparse(profile), name).distances(Ranking(ranks)) == pytest.approx(expected)


@pytest.mark.parametrize("cells_per_call", [0, 10**9], ids=["by patterns", "written out"])
@pytest.mark.parametrize("distance", ["kemeny", Gaps()], ids=str)
def test_pair_costs_are_the_sum_over_the_rankings(distance, cells_per_call, monkeypatch):
    monkeypatch.setattr(short, "_CELLS_PER_CALL", cells_per_call)
    profile = short_lists(1, rankings=90, items=14, longest=11)
    problem, expected = Problem(sparse(profile), distance), np.zeros((14, 14))
    for row, count in zip(profile.positions[5:80], profile.counts[5:80], strict=True):
        own = np.flatnonzero(row > 0)
        expected[np.ix_(own, own)] += count * problem.distance.pair_costs(Ranking(row[own]))
    assert problem.summed_costs(slice(5, 80)) == pytest.approx(expected)
    candidate = Ranking(np.arange(14) * 5 % 9)
    slow = Distance.to_each(problem.distance, candidate, profile.positions)
    assert problem.distances(candidate) == pytest.approx(slow)


@settings(max_examples=25)
@given(
    profiles(missing=True, max_items=5),
    st.sampled_from(["kemeny", "prs"]),
    st.sampled_from(["median", "min"]),
)
def test_auto_finds_the_optimum(profile, distance, set_distance):
    result = aggregate(sparse(profile), distance=distance, set_distance=set_distance)
    assert result.objective == pytest.approx(optimum(profile, distance, set_distance))
    assert result.status == "optimal"


@pytest.mark.parametrize("rule", RULES)
def test_the_rules_give_the_same_order(rule):
    for seed in range(4):
        profile = short_lists(seed, rankings=12 + 9 * seed, items=25, longest=7)
        assert not profile.is_sparse
        assert aggregate(sparse(profile), pipeline=rule).order == (
            aggregate(profile, pipeline=rule).order
        )


@given(profiles(missing=True), st.booleans(), st.data())
def test_taking_rows_and_renumbering_items(profile, thin, data):
    table, given_as = profile.positions, sparse(profile) if thin else profile
    rows = sorted(data.draw(st.sets(st.integers(0, len(table) - 1), min_size=1)))
    part = given_as.take(rows)
    np.testing.assert_array_equal(part.positions, table[rows])
    assert part.counts.tolist() == profile.counts[rows].tolist()
    assert [(part.class_names[k], part.weights[k]) for k in part.row_classes] == [
        (profile.class_names[k], profile.weights[k]) for k in profile.row_classes[rows]
    ]
    order = data.draw(st.permutations(range(len(profile.items))))
    moved = given_as.renumbered(order)
    np.testing.assert_array_equal(moved.positions, table[:, order])
    assert moved.items == tuple(profile.items[i] for i in order)
    assert part.is_sparse == moved.is_sparse == thin
    known = np.nan_to_num(table)
    equal = (known[:, None] == known).all(axis=2)
    assert (np.equal.outer(given_as.row_hashes, profile.row_hashes) == equal).all()
    assert given_as.has_ties == any(len(set(row[row > 0])) < (row > 0).sum() for row in table)
    assert given_as.lengths.tolist() == (table > 0).sum(axis=1).tolist()


def test_rows_can_be_regrouped_but_not_shuffled():
    profile = Profile.from_orders({"x": [["a", "b"]], "y": [["b", "a"]]})
    one = profile.take([1, 0], starts=np.array([0, 2]), class_names=("z",), weights=np.ones(1))
    assert (one.positions.tolist(), one.sizes.tolist()) == ([[2, 1], [1, 2]], [2])
    with pytest.raises(InputError, match="class after class"):
        profile.take([1, 0])


LABELS = st.lists(st.sampled_from(["a", "A", "b", "c", "d - b", "e"]), max_size=4, unique=True)


@given(st.lists(LABELS, min_size=1, max_size=9), st.sampled_from(["bottom", "ignore", "drop"]))
def test_reading_gives_the_same_profile_and_notes(orders, missing):
    def read():
        try:
            profile = Profile.from_orders(orders * 2, missing=missing)
        except InputError as error:
            return str(error)
        table = np.nan_to_num(profile.positions).tolist()
        return profile.items, table, profile.counts.tolist(), profile.notes

    expected = read()
    with always_sparse():
        assert read() == expected


def test_rows_with_equal_hashes_are_still_compared():
    orders = [["a", "b"], ["b", "a"], ["a", "c"], ["a", "b", "c"], ["c"]]
    no_hashes = mock.patch.object(storage.Sparse, "hashes", return_value=np.zeros(5, int))
    with always_sparse(), no_hashes:
        assert Profile.from_orders(orders, missing="ignore").counts.tolist() == [1] * 5


def test_positions_can_be_replaced_and_a_profile_pickled():
    profile = sparse(short_lists(0, rankings=9, items=6, longest=3))
    copy = pickle.loads(pickle.dumps(attrs.evolve(profile, counts=2 * profile.counts)))
    assert copy.is_sparse
    np.testing.assert_array_equal(copy.positions, profile.positions)
    filled = midranks(np.nan_to_num(profile.positions, nan=9))
    assert attrs.evolve(profile, positions=filled).is_complete
    assert not profile.positions.flags.writeable


def test_a_distance_that_gives_one_number_for_all_rows_is_refused():
    class Lazy(Gaps):
        def to_each(self, candidate, positions):
            return 1.0

    with pytest.raises(PluginError, match="for each ranking"):
        Problem(sparse(short_lists(0, 9, 6, 5)), Lazy()).distances(Ranking(np.arange(6)))


def test_past_the_limit_on_cells_only_the_full_table_is_refused(monkeypatch):
    monkeypatch.setattr(storage, "MOST_CELLS", 1000)
    wins = [(a, b) for a in range(30) for b in range(a + 1, 30)]
    profile = Profile.from_comparisons({"x": wins, "y": [*wins[1:], (1, 0)]})
    with pytest.raises(InputError, match="870 rankings by all 30 items"):
        profile.positions  # noqa: B018
    assert score(profile, range(30)).objective == pytest.approx(1 / 435)
    for pipeline in ["auto", "exact", "borda+local-search", "pool+auto", *RULES]:
        result = aggregate(profile, pipeline=pipeline)
        assert result.order[2:] == [str(item) for item in range(2, 30)]
