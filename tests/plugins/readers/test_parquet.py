import datetime
import decimal
import io
import sys

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from inputs import notes, read_as, refusal, spelled
from rankagg_plugins.readers import parquet

LONG = {"voter": ["x", "x", "y", "y"], "item": ["a", "b", "a", "b"], "rank": [1, 2, 2, 1]}
BOTH = {"all": ["a > b", "b > a"]}


def saved(columns, **options):
    pq.write_table(pa.table(columns), stream := io.BytesIO(), **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"row_group_size": 3, "compression": "zstd"},
        {"use_dictionary": False, "column_encoding": {"item": "DELTA_BYTE_ARRAY"}},
    ],
)
def test_a_long_table_however_it_is_stored(options):
    assert spelled(read_as(saved(LONG, **options), "download")) == BOTH


def test_what_polars_writes():
    frame = pl.DataFrame(LONG).with_columns(pl.col("item").cast(pl.Categorical))
    frame.write_parquet(stream := io.BytesIO())
    assert spelled(read_as(stream.getvalue(), "v.parquet")) == BOTH


def test_an_index_of_row_numbers_is_no_item():
    frame = pd.DataFrame({"a": [1, 2], "b": [2, 1]}, index=[7, 3])
    assert spelled(read_as(frame.to_parquet(), "v.parquet", layout="voters")) == BOTH


@pytest.mark.parametrize("name", [None, "model"])
def test_an_index_of_labels_names_the_rows(name):
    frame = pd.DataFrame({"t1": [0.9, 0.1], "t2": [0.2, 0.7]}, pd.Index(["a", "b"], name=name))
    profile = read_as(frame.to_parquet(), "v.parquet", layout="items", values="scores")
    assert spelled(profile) == BOTH


@pytest.mark.parametrize(
    "values",
    [
        pa.array([1e-20, 1.234, None]),
        pa.array([1.5, 2.5, float("nan")], pa.float32()),
        pa.array([decimal.Decimal("1.200"), decimal.Decimal("3"), None]),
        pa.array([datetime.timedelta(hours=3), datetime.timedelta(days=2), None]),
    ],
    ids=lambda values: str(values.type),
)
def test_kinds_of_numbers(values):
    data = saved({"item": ["a", "b", "c"], "score": values})
    assert spelled(read_as(data, "v.parquet", missing="ignore")) == {"all": ["b > a"]}


def test_lists_are_orders_only_under_that_name():
    data = saved({"voter": ["x", "y"], "ranking": [["a", "b"], ["b", "a"]], "tags": [["t"], []]})
    profile = read_as(data, "v.parquet")
    assert spelled(profile) == BOTH
    assert "set aside 'tags'" in notes(profile)
    assert "'a=b'" in refusal(saved({"ranking": [["a=b", "c"]]}), "v.parquet")


@pytest.mark.parametrize(
    "data", [b"voter,a\nx,1", saved(LONG)[:-9], b"PAR1" + saved(LONG)[99:]], ids=len
)
def test_what_is_no_parquet_file(data):
    assert "no Parquet file, or it is damaged" in refusal(data, "v.parquet")


@pytest.mark.parametrize("limit", ["_MOST_UNPACKED_BYTES", "_MOST_CELLS"])
def test_the_unpacked_size_is_limited(limit, monkeypatch):
    monkeypatch.setattr(parquet, limit, 10_000)
    data = saved({"a": [1.0] * 20_000}, use_dictionary=False, compression="zstd")
    assert len(data) < 10_000
    assert "unpacked, it is past the limit" in refusal(data, "v.parquet")


def test_the_missing_extra_is_named(monkeypatch):
    data = saved(LONG)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "'parquet' extra" in refusal(data, "v.parquet")
