"""Data frames as pandas, polars and Arrow really make them."""

from datetime import timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from inputs import notes, spelled
from rankagg_core import InputError, Profile

VOTE = {"x": ["a > b > c", "b > a > c"], "y": ["c > a > b"]}
POOLED = {"all": [*VOTE["x"], *VOTE["y"]]}
WIDE = pd.DataFrame(
    {"a": [1, 2, 2], "b": [2, 1, 3], "c": [3, 3, 1]}, index=pd.Index(["ann", "bo", "cy"])
)
LONG = (
    WIDE.assign(group=list("xxy"))
    .reset_index(names="voter")
    .melt(["group", "voter"], var_name="item", value_name="rank")
)
GRADES = ["good", "fair", "bad"]

KEEPING_THE_INDEX = {
    "pandas": lambda frame: frame,
    "arrow": pa.Table.from_pandas,
}
ALL = KEEPING_THE_INDEX | {"polars": lambda frame: pl.from_arrow(pa.Table.from_pandas(frame))}
indexed = pytest.mark.parametrize("to", KEEPING_THE_INDEX.values(), ids=KEEPING_THE_INDEX)
libraries = pytest.mark.parametrize("to", ALL.values(), ids=ALL)


def pivot(frame=LONG, index=("group", "voter"), columns="item", values="rank", **options):
    return frame.pivot_table(index=list(index), columns=columns, values=values, **options)


@libraries
def test_a_group_in_the_index_gives_the_classes(to):
    assert spelled(Profile.from_ranks(to(pivot()))) == VOTE
    teams = to(pivot().rename_axis(["équipe", "juge"]))
    assert spelled(Profile.from_ranks(teams, classes="équipe")) == VOTE
    assert "pass classes='équipe'" in notes(Profile.from_ranks(teams))
    orders = pd.DataFrame({"1st": list("abc"), "2nd": list("baa"), "3rd": list("ccb")})
    assert spelled(Profile.from_orders(to(orders.set_index(pivot().index)))) == VOTE


@libraries
def test_items_in_the_index_are_never_voters(to):
    assert spelled(Profile.from_ranks(to(LONG.set_index(["group", "voter", "item"])))) == VOTE
    by_item = pivot(LONG.assign(kind="k"), index=["kind", "item"], columns="voter")
    with pytest.raises(InputError, match=r"named by 'item'\. Transpose"):
        Profile.from_ranks(to(by_item))
    down = pd.DataFrame({"p": [1, 2, 3, 4], "q": [2, 4, 3, 1]}, index=list("abcd"))
    with pytest.raises(InputError, match="Each column of this frame ranks the rows"):
        Profile.from_ranks(to(down))


@indexed
def test_what_pandas_records_of_a_pivot_shows_which_way_it_runs(to):
    with pytest.raises(InputError, match="each is a 'voter'"):
        Profile.from_ranks(to(pivot(index=["item"], columns="voter").rename_axis("plat")))
    with pytest.raises(InputError, match="unstack"):
        Profile.from_ranks(to(WIDE.stack().to_frame("r")))


def test_a_series_by_voter_and_item_is_a_long_frame():
    means = LONG.groupby(["group", "voter", "item"])["rank"].mean()
    assert spelled(Profile.from_scores(-means)) == VOTE


@indexed
def test_columns_under_several_headings(to):
    assert spelled(Profile.from_ranks(to(pivot(values=["rank"])))) == VOTE
    assert spelled(Profile.from_ranks(to(pivot(values=["rank"]).reset_index()))) == VOTE
    chosen = Profile.from_ranks(to(pivot(values=["rank"])), items=[("rank", "c"), "a"])
    assert chosen.items == ("c", "a")
    kinds = pivot(LONG.assign(kind=LONG["item"].map(str.upper)), columns=["kind", "item"])
    assert Profile.from_ranks(to(kinds)).items == ("A / a", "B / b", "C / c")
    with pytest.raises(InputError, match=r"several values for each item.*frame\['rank'\]"):
        Profile.from_ranks(to(pivot(LONG.assign(score=1), values=["rank", "score"])))


@libraries
@pytest.mark.parametrize("make", [dict, pd.Series])
def test_classes_and_counts_are_matched_by_label(to, make):
    classes = make({"cy": "y", "dee": "z", "bo": "x", "ann": "x"})
    profile = Profile.from_ranks(
        to(WIDE), classes=classes, counts=make({"bo": 2, "cy": 1, "ann": 1})
    )
    assert spelled(profile) == VOTE | {"x": [*VOTE["x"], "b > a > c"]}


def test_a_series_is_matched_to_whatever_labels_the_rankings_have():
    classes = pd.Series({"cy": "y", "bo": "x", "ann": "x"})
    assert spelled(Profile.from_ranks(WIDE.to_dict("index"), classes=classes)) == VOTE
    orders = pd.Series([list("abc"), list("bac"), list("cab")], index=WIDE.index)
    assert spelled(Profile.from_orders(orders, classes=classes)) == VOTE
    numbered = WIDE.reset_index(drop=True)
    assert spelled(Profile.from_ranks(numbered, classes=pd.Series(list("xxy"))[::-1])) == VOTE
    some = Profile.from_ranks(numbered.iloc[[2, 0]], classes=pd.Series(list("xxy")))
    assert spelled(some) == {"y": VOTE["y"], "x": VOTE["x"][:1]}
    with pytest.raises(InputError, match="no entry for 'ann'"):
        Profile.from_ranks(WIDE, classes=classes.rename({"ann": "Anne"}))


def test_a_series_goes_by_position_where_one_side_has_no_labels():
    assert spelled(Profile.from_ranks(WIDE, classes=pd.Series(list("xxy")))) == VOTE
    twice = WIDE.set_axis([7, 7, 8])
    assert spelled(Profile.from_ranks(twice, classes=pd.Series(list("xxy"), twice.index))) == VOTE
    labelled = pd.Series(list("xxy"), index=list("rqp"))
    assert spelled(Profile.from_ranks(WIDE.reset_index(drop=True), classes=labelled)) == VOTE


@libraries
@pytest.mark.parametrize("name", ["All", "Gesamt", "tous"])
@pytest.mark.parametrize("how", ["mean", "sum", "max"])
def test_margins_are_left_out(to, name, how):
    table = to(pivot(margins=True, margins_name=name, aggfunc=how))
    profile = Profile.from_ranks(table)
    assert spelled(profile) == VOTE
    assert f"last row, {name!r}" in notes(profile)
    assert f"last column, {name!r}" in notes(profile)
    assert spelled(Profile.from_ranks(table, items=list("abc"))) == VOTE


@libraries
def test_one_margin_alone_is_left_out(to):
    for table in (
        pd.concat([WIDE, WIDE.mean().to_frame("Average").T]),
        WIDE.pivot_table(index=WIDE.index, margins=True),
        WIDE.assign(All=WIDE.sum(axis=1)),
    ):
        assert spelled(Profile.from_ranks(to(table))) == POOLED


@libraries
def test_a_name_alone_makes_no_margin(to):
    assert spelled(Profile.from_ranks(to(WIDE.rename(index={"cy": "Max"})))) == POOLED
    assert len(Profile.from_ranks(to(WIDE.rename(columns={"c": "All"}))).items) == 3
    peers = pd.DataFrame([[1, 2, 2], [2, 1, 2], [2, 2, 2]], index=list("abc"), columns=list("abc"))
    assert Profile.from_ranks(to(peers)).positions.shape == (3, 3)


def test_a_record_batch_is_a_frame():
    assert spelled(Profile.from_ranks(pa.RecordBatch.from_pydict(WIDE.to_dict("list")))) == POOLED


@libraries
def test_a_saved_index_is_no_item(to):
    assert spelled(Profile.from_ranks(to(WIDE.set_axis([7, 3, 4])))) == POOLED
    assert spelled(Profile.from_ranks(to(WIDE.assign(__index_level_0__=[7, 3, 4])))) == POOLED
    orders = pd.DataFrame([list("abc"), list("bac"), list("cab")], [7, 3, 4], list("pqr"))
    assert spelled(Profile.from_orders(to(orders))) == POOLED


@libraries
@pytest.mark.parametrize("kind", [tuple, list, np.array])
def test_a_column_of_sequences_holds_whole_orders(to, kind):
    orders = [kind(list(order)) for order in ("abc", "bac", "cab")]
    table = pd.DataFrame({"group": list("xxy"), "choix": orders})
    assert spelled(Profile.from_orders(to(table))) == VOTE
    profile = Profile.from_orders(to(table.assign(wer=["ann", "bo", "cy"])))
    assert spelled(profile) == VOTE
    assert "'wer'" in notes(profile)


@libraries
def test_ties_and_blanks_in_a_column_of_orders(to):
    table = pd.DataFrame({"ranking": [[["a", "b"], ["c"]], None]})
    assert spelled(Profile.from_orders(to(table))) == {"all": ["a = b > c"]}
    with pytest.raises(InputError, match="orders as text"):
        Profile.from_orders(to(pd.DataFrame({"ranking": ["a > b", "b > a"]})))


def test_tuples_at_one_of_several_places_are_ties():
    table = pd.DataFrame({"p": ["a", "c"], "q": [("b", "c"), ("a", "b")]})
    assert spelled(Profile.from_orders(table)) == {"all": ["a > b = c", "c > a = b"]}


def graded(table):
    return table.apply(lambda column: pd.Categorical.from_codes(column - 1, GRADES, ordered=True))


def with_enums(frame):
    columns = {name: frame[name].astype(object).where(frame[name].notna(), None) for name in frame}
    enums = {
        name: pl.Enum(list(frame[name].cat.categories)) for name in frame.select_dtypes("category")
    }
    return pl.DataFrame({n: list(c) for n, c in columns.items()}, schema_overrides=enums)


@pytest.mark.parametrize("to", [*KEEPING_THE_INDEX.values(), with_enums])
def test_ordered_categories_are_values(to):
    table = graded(WIDE)
    table["a"] = table["a"].cat.remove_unused_categories()
    assert spelled(Profile.from_ranks(to(table.assign(height=[170, 180, 160])))) == POOLED
    assert spelled(Profile.from_scores(to(graded(4 - WIDE)))) == POOLED
    long = LONG.assign(rank=graded(LONG[["rank"]])["rank"])
    assert spelled(Profile.from_ranks(to(long))) == VOTE
    assert spelled(Profile.from_ranks(to(WIDE.assign(schooling=table["b"])))) == POOLED
    table.loc["ann", "a"] = None
    assert spelled(Profile.from_ranks(to(table)))["all"] == ["b > a > c", "b > c > a", "c > a > b"]
    table["c"] = table["c"].cat.reorder_categories(GRADES[::-1])
    with pytest.raises(InputError, match="different scales"):
        Profile.from_ranks(to(table), items=list("abc"))
    with pytest.raises(InputError, match="'c'"):
        Profile.from_ranks(to(table))


@libraries
def test_durations_are_values(to):
    table = (WIDE * 20).apply(pd.to_timedelta, unit="h")
    assert spelled(Profile.from_ranks(to(table))) == POOLED
    long = LONG.assign(rank=pd.to_timedelta(LONG["rank"] * 20, unit="h"))
    assert spelled(Profile.from_ranks(to(long))) == VOTE
    table.loc["ann", "a"] = pd.NaT
    assert spelled(Profile.from_ranks(to(table)))["all"] == ["b > a > c", "b > c > a", "c > a > b"]


def test_durations_in_lists_and_arrays():
    times = [[timedelta(hours=30), None, timedelta(seconds=5)]]
    for table in (times, np.array(times, dtype="m8[s]"), pd.DataFrame(times, dtype=object)):
        assert Profile.from_ranks(table, items=range(3)).positions.tolist() == [[2, 3, 1]]


def test_the_callers_frame_is_left_alone_and_a_lazy_one_is_refused():
    table = pivot(values=["rank"], margins=True)
    before = table.copy()
    Profile.from_ranks(table)
    pd.testing.assert_frame_equal(table, before)
    with pytest.raises(InputError, match=r"collect\(\)"):
        Profile.from_ranks(pl.LazyFrame({"a": [1]}))


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize(
    "columns",
    [
        {"winner": list("abc"), "loser": list("bca")},
        {"loser": list("bca"), "winner": list("abc")},
        {"p": list("acc"), "q": list("bba"), "won": [1, 0, 1]},
    ],
)
def test_a_frame_of_comparisons(library, columns):
    frame = library({"n": [2, 1, 1], **columns, "league": list("xxy")})
    profile = Profile.from_comparisons(frame, classes="league", counts="n")
    assert spelled(profile) == {"x": ["a > b", "a > b", "b > c"], "y": ["c > a"]}
    with pytest.raises(InputError, match="Select the winner and the loser"):
        Profile.from_comparisons(frame, classes="league")


def test_judgements_under_other_names_are_pointed_to_the_right_ones():
    frame = pd.DataFrame({"task": list("xxyy"), "net": list("ABAB"), "acc": [3, 9, 5, 2], "f1": 1})
    assert "'task', 'net' form a grid" in notes(Profile.from_scores(frame))
    assert "grid" not in notes(Profile.from_scores(frame.assign(net=list("AABB"))))
    with pytest.raises(InputError, match="call its columns voter, item"):
        Profile.from_scores(frame.rename(columns={"net": "model"}))
