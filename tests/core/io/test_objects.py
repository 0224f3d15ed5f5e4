"""Profiles from lists, dicts, arrays and data frames."""

from collections import Counter

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inputs import notes, spelled
from rankagg_core import InputError, Profile, aggregate, score
from support import midranks

VOTE = {"x": ["a > b > c", "b > a > c"], "y": ["c > a = b"]}
ROWS = [[1, 2, 3], [2, 1, 3], [None, None, 1]]
DICTS = [{"a": 1, "b": 2, "c": 3}, {"B": 1, "a": 2}, {"c": 1}]
frames = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"])


@pytest.mark.parametrize(
    ("ranks", "keywords"),
    [
        (ROWS, {"items": "abc", "classes": ["x", "x", "y"]}),
        (np.array(ROWS, dtype=float), {"items": "abc", "classes": np.array(list("xxy"))}),
        (
            np.ma.masked_equal([[1, 2, 3], [2, 1, 3], [0, 0, 1]], 0),
            {"items": "abc", "classes": list("xxy")},
        ),
        ({"x": np.array(ROWS[:2]), "y": ROWS[2:]}, {"items": "abc"}),
        (DICTS, {"classes": list("xxy")}),
        (list(map(pd.Series, DICTS)), {"classes": pd.Series(list("xxy"))}),
        (dict(zip("pqr", DICTS, strict=True)), {"classes": list("xxy")}),
        ({"x": DICTS[:2], "y": DICTS[2:]}, {}),
    ],
)
def test_ranks_in_any_container(ranks, keywords):
    assert spelled(Profile.from_ranks(ranks, **keywords)) == VOTE


def test_orders_take_ties_padding_and_items_that_nobody_ranks():
    orders = {"x": [("a", "b", "c"), ["b", "a", None]], "y": [["c", {"a", "b"}]]}
    assert spelled(Profile.from_orders(orders)) == VOTE
    assert spelled(Profile.from_orders(np.array([[2, 0, np.nan]]), items=range(3))) == {
        "all": ["2 > 0 > 1"]
    }


@frames
def test_a_frame_of_scores_with_other_columns(frame):
    table = frame(
        {"id": [1, 2, 3], "team": list("xxy"), "mail": list("pqr")}
        | {"a": [9, 5, None], "b": [5.0, 9.0, None], "c": [1, 1, 7]}
    )
    profile = Profile.from_scores(table, classes="team")
    assert spelled(profile) == VOTE
    assert "'id', 'mail'" in notes(profile)


@frames
def test_a_frame_of_orders_and_a_long_frame(frame):
    orders = frame({"group": list("xxy"), "2nd": ["b", "a", None], "1st": list("abc")})
    assert spelled(Profile.from_orders(orders)) == VOTE
    lists = frame({"class": list("xxy"), "ranking": [["a", "b"], ["b", "a"], ["c"]]})
    assert spelled(Profile.from_orders(lists)) == VOTE
    long = frame(
        {
            "team": list("xxxxy"),
            "voter": [1, 1, 2, 2, 3],
            "item": list("abbac"),
            "score": [2, 1, 2, 1, 1],
        }
    )
    assert spelled(Profile.from_scores(long, classes="team")) == VOTE


@frames
def test_a_doubtful_column_must_be_settled_with_items(frame):
    table = frame({"year": [2026], "a": [1], "b": [2], "times": [3]})
    with pytest.raises(InputError, match="'year' may not be an item"):
        Profile.from_ranks(table)
    assert spelled(Profile.from_ranks(table, items=["b", "a"], counts="times")) == {
        "all": ["a > b"] * 3
    }
    with pytest.raises(InputError, match="Transpose"):
        Profile.from_scores(frame({"model": ["p", "q"], "t1": [1, 2], "t2": [3, 4]}))
    with pytest.raises(InputError, match="'b' has cells that are not numbers"):
        Profile.from_ranks(frame({"a": [1, 2], "b": ["2", "one"]}))


def test_pandas_nullable_columns_and_a_leaderboard_index():
    table = pd.DataFrame({"a": [1, None], "b": [2, 1]}, dtype="Int64")
    assert spelled(Profile.from_ranks(table)) == {"all": ["a > b", "b > a"]}
    with pytest.raises(InputError, match="Transpose"):
        Profile.from_scores(table.rename_axis("model"))


@given(st.lists(st.tuples(st.integers(0, 2), *[st.integers(1, 3)] * 4), min_size=1, max_size=40))
def test_repeats_merge_within_a_class_in_order_of_first_appearance(rows):
    table = np.array(rows)
    profile = Profile.from_ranks(table[:, 2:], classes=table[:, 0], counts=table[:, 1])
    expected = Counter()
    for k, count, *ranks in rows:
        expected[str(k), tuple(midranks(ranks))] += count
    names = [profile.class_names[k] for k in profile.row_classes]
    found = list(
        zip(zip(names, map(tuple, profile.positions), strict=True), profile.counts, strict=True)
    )
    assert found == sorted(expected.items(), key=lambda e: profile.class_names.index(e[0][0]))


def test_the_callers_array_is_left_alone_and_infinity_is_still_ranked():
    ranks = np.array([[np.inf, np.nan, 1]])
    assert Profile.from_ranks(ranks).positions.tolist() == [[2, 3, 1]]
    assert np.isnan(ranks[0, 1])


def test_a_zero_that_may_mean_unranked_gets_a_note():
    assert "rank of 0" in notes(Profile.from_ranks([[1, 2, 3], [0, 1, 0]]))
    assert Profile.from_ranks([[0, 1, 2], [2, 0, 1]]).notes == ()


@pytest.mark.parametrize(
    "table", [np.eye(2), pd.DataFrame(np.eye(2)), pl.DataFrame(np.eye(2)), {"x": np.eye(2)}]
)
def test_aggregate_does_not_guess_what_a_table_holds(table):
    with pytest.raises(InputError, match=r"from_orders.*from_ranks.*from_scores"):
        aggregate(table)


@pytest.mark.parametrize(
    ("orders", "part"),
    [
        ([], "nothing to rank"),
        (["a", "b"], "list of orders"),
        ([{"a", "b"}], "list of orders"),
        ("votes.csv", r"read\(path\)"),
        (7, "list of rankings"),
        ([{"a": 1}], "from_ranks"),
        ([[("a", 0.9), ("b", 0.5)]], "from_scores"),
        ([[(7, 0.9), (8, 0.5)]], "from_scores"),
        ({"x": [("a", 2), ("b", 1)]}, "from_scores"),
        ([pd.Series({"a": 2, "b": 1})], "from_scores"),
        ([["a", "b"], ["a", {"a", "b"}]], "ranking 2: 'a' is in this ranking twice"),
        ({"x": [["a"]], "y": []}, "'y' is empty"),
        ({"x": [["a"]], "y": [[]]}, "'y' is empty"),
        ({"x": ["a", "b"]}, "two pairs of brackets"),
    ],
)
def test_bad_orders(orders, part):
    with pytest.raises(InputError, match=part):
        aggregate(orders)


@pytest.mark.parametrize(
    ("ranks", "keywords", "part"),
    [
        ([1, 2], {}, "a row per voter"),
        ([[1, 2], [1]], {}, "one length"),
        ([["a", "b"]], {}, "from_orders"),
        ([[1, 2]], {"items": ["a"]}, "2 columns"),
        ([[1, 2]], {"items": ["a", "a"]}, "twice"),
        ([[1, 2]], {"classes": ["x", "y"]}, "1 ranking"),
        ([[1, 2]], {"counts": [0]}, "positive"),
        ([[1, 2], [2, 1]], {"classes": ["x", None]}, "ranking 2.*no class"),
        ([[1, None]], {"missing": "error"}, "leaves out '1'"),
        ([{"a": 1}], {"items": ["b"]}, "Unknown item 'a'"),
    ],
)
def test_bad_ranks(ranks, keywords, part):
    with pytest.raises(InputError, match=part):
        Profile.from_ranks(ranks, **keywords)


def test_a_series_of_items_is_an_order():
    assert spelled(Profile.from_orders([pd.Series([7, 5], index=[1, 0])])) == {"all": ["7 > 5"]}


def test_weights_and_scored_labels_match_as_labels_do():
    orders = {"The Critics": [["Tea", "Rum"]]}
    assert score(orders, ["rum", "TEA"], weights={"the  critics": 3}).objective == 3
    with pytest.raises(InputError, match="two weights"):
        score(orders, ["Rum", "Tea"], weights={"the critics": 3, "THE CRITICS": 2})
    for ranking, part in [(["Tea"], "leaves out"), (["Tea", "tea"], "twice"), ("ab", "a list")]:
        with pytest.raises(InputError, match=part):
            score(orders, ranking)
