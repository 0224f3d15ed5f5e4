"""Labels, classes and unranked items, which all formats share."""

import attrs
import numpy as np
import pytest

from inputs import notes, read_as, refusal, spelled
from rankagg_core import InputError, Profile, Reader, read, register
from rankagg_core._io.options import ReadOptions

PARTIAL = "a > b > c\nb > a\nb > a > d"


def text(content, **options):
    return read_as(content, "v.txt", **options)


@pytest.mark.parametrize("other", ["café NORD", "Cafe\u0301 Nord", "Café\u00a0 Nord", "CaféNord"])
def test_spellings_of_one_item_take_the_commonest(other):
    profile = text(f"{other} > x\nCafé Nord > x\nx > Café Nord")
    assert set(profile.items) == {"Café Nord", "x"}
    assert repr(other) in notes(profile)


def test_one_ranking_or_one_header_shows_that_spellings_are_distinct():
    assert text("a > A\nA > b").items == ("a", "A", "b")
    assert read_as("voter,a,A,b\nx,1,,2\ny,,1,2").items == ("a", "A", "b")


def test_digits_stay_as_typed():
    assert len(text('"007"\n"7"\n"1 11"\n"11 1"').items) == 4


@pytest.mark.parametrize("slip", ["Harbuor", "Har"])
def test_a_likely_slip_is_pointed_out(slip):
    profile = text(f"a > Harbour\nHarbour > a\na > {slip}")
    assert f"line 3: {slip!r} occurs nowhere else" in notes(profile)


@pytest.mark.parametrize("other", ["doc0-8", "doc0-10", "doc0-1"])
def test_another_number_is_no_slip(other):
    assert "nowhere else" not in notes(text(f"a > doc0-11\ndoc0-11 > a\na > {other}"))


@pytest.mark.parametrize("joined", ["Ann - a", "员工：a", "c, a"])
def test_a_label_that_ends_in_another_item_is_pointed_out(joined):
    assert f"line 1: {joined!r} was read as one item" in notes(text(f"{joined} > b\nb > a > c"))
    assert "one item" not in notes(text(f"{joined} > a\nb > a"))


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ("bottom", ["a > b > c > d", "b > a > c = d", "b > a > d > c"]),
        ("ignore", ["a > b > c", "b > a", "b > a > d"]),
        ("drop", ["a > b", "b > a", "b > a"]),
    ],
)
def test_missing_policies_say_how_many_entries_they_touch(policy, expected):
    profile = text(PARTIAL, missing=policy)
    assert spelled(profile) == {"all": expected}
    assert "4 unranked entries in 3 rankings" in notes(profile)


def test_missing_error_and_a_drop_of_everything():
    assert "line 1: this ranking leaves out 'd'" in refusal(PARTIAL, "v.txt", missing="error")
    assert "leaves nothing" in refusal("a > b\nc > d", "v.txt", missing="drop")


def test_each_makes_a_class_for_every_vote_cast():
    profile = read_as("voter,count,a,b\nann,2,1,2\nbob,1,2,1", classes="each")
    assert spelled(profile) == {"ann #1": ["a > b"], "ann #2": ["a > b"], "bob": ["b > a"]}
    assert text("a > b\na > b", classes="each").class_names == ("1", "2")
    assert "limit" in refusal("count,a,b\n1000000000,1,2", classes="each")
    assert "whole" in refusal("count,a,b\n1.5,1,2", classes="each")


def test_groups_take_names_in_any_case_or_else_numbers():
    groups = {"x": ["ANN", "cy"], "y": ["bob"]}
    profile = read_as("voter,a,b\nann,1,2\nbob,2,1\ncy,1,2", groups=groups)
    assert spelled(profile) == {"x": ["a > b"] * 2, "y": ["b > a"]}
    assert spelled(text("a > b\nb > a", groups={"x": [2], "y": [1]}))["x"] == ["b > a"]


@pytest.mark.parametrize(
    ("groups", "part"),
    [
        ({"x": ["ann"]}, "no group has 'bob'"),
        ({"x": ["ann", "bobb"]}, "Did you mean 'bob'"),
        ({"x": ["ann", "bob"], "y": ["bob"]}, "two groups"),
    ],
)
def test_groups_must_part_the_voters(groups, part):
    assert part in refusal("voter,a,b\nann,1,2\nbob,2,1", groups=groups)


def test_several_files_are_classes_with_items_matched_by_name(tmp_path):
    (tmp_path / "x.txt").write_text("a > b\na > b")
    (tmp_path / "y.csv").write_text("voter,B,c,a\nv,1,2,3")
    paths = sorted(tmp_path.iterdir())
    assert spelled(read(*paths)) == {"x": ["a > b > c"] * 2, "y": ["b > c > a"]}
    assert read(paths, classes="pooled").sizes.tolist() == [3]
    with pytest.raises(InputError, match="given twice"):
        read(paths[0], paths[0])


def test_files_of_one_name_stay_two_classes(tmp_path):
    for folder in "pq":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "v.txt").write_text("a > b")
    assert len(read(tmp_path.glob("*/v.txt")).class_names) == 2


def test_a_split_gives_each_value_its_own_items(tmp_path):
    path = tmp_path / "runs.csv"
    path.write_text("query,engine,doc,rank\nq,x,a,1\nr,x,c,1\nq,x,b,2\nQ,y,b,1\nr,x,d,2\n")
    parts = read(path, split="query", classes="each")
    assert {value: spelled(profile) for value, profile in parts.items()} == {
        "q": {"x": ["a > b"], "y": ["b > a"]},
        "r": {"x": ["c > d"]},
    }


@pytest.mark.parametrize(
    "options",
    [
        {"classes": "eahc"},
        {"classes": "column:"},
        {"classes": "each", "groups": {"x": ["v"]}},
        {"groups": {"x": []}},
        {"groups": ["x"]},
        {"layout": "wide"},
        {"layout": "orders", "values": "ranks"},
        {"values": "points"},
        {"missing": None},
        {"format": "cvs"},
        {"format": "csv:separator=ab"},
        {"encoding": "hex"},
    ],
    ids=str,
)
def test_options_are_checked_without_a_file(options):
    with pytest.raises(InputError):
        ReadOptions(**options)


def test_what_is_no_file_is_refused(tmp_path):
    for path, part in [
        (tmp_path, "folder"),
        (tmp_path / "x", "no such"),
        (np.eye(2), "from_ranks"),
    ]:
        with pytest.raises(InputError, match=part):
            read(path)


def test_sizes_past_the_limits_are_refused_before_they_are_allocated():
    assert "limit of 100,000" in refusal(">".join(map(str, range(100_001))), "v.txt")
    pairs = "".join(f"v{i},i{i},1\nv{i},top,2\n" for i in range(10_001))
    assert "100,000,000 cells" in refusal(f"voter,item,rank\n{pairs}")
    assert "100,000,000 cells" in refusal(
        "a\n" * 10_001 + "," * 10_001, format="csv:separator=comma"
    )


def test_a_third_party_reader_gets_all_the_shared_steps(fresh_registry):
    @attrs.frozen
    class Slashes(Reader):
        name = "slashes"
        extensions = (".sl",)

        def read(self, source, found):
            for number, line in source.lines():
                found.add_order(line.split("/"), place=number)

    register(Slashes)
    profile = read_as("a/b/c\r\nB/a".encode("utf-16"), "v.sl", classes="each")
    assert spelled(profile) == {"1": ["a > b > c"], "2": ["b > a > c"]}
    assert refusal("a/b\na/a", "v.sl").startswith("v.sl, line 2: 'a'")


def test_classes_that_differ_in_punctuation_are_pointed_out():
    assert "kept apart: 'x', 'x.'" in notes(text("x: a > b\nx.: b > a"))


def test_a_file_is_a_class_also_where_it_alone_has_a_query(tmp_path):
    (tmp_path / "bm25.run").write_text("1 Q0 a 1 3 x\n1 Q0 b 2 2 x\n2 Q0 c 1 3 x\n2 Q0 d 2 1 x\n")
    (tmp_path / "dense.run").write_text("1 Q0 b 1 3 y\n1 Q0 a 2 2 y\n")
    runs = sorted(tmp_path.iterdir())
    classes = {query: own.class_names for query, own in read(*runs, split="query").items()}
    assert classes == {"1": ("bm25", "dense"), "2": ("bm25",)}
    assert read(*runs, where="query=2").class_names == ("bm25",)


def test_a_weight_without_classes_says_how_to_get_them():
    with pytest.raises(InputError, match="--classes column:NAME"):
        Profile.from_orders([["a", "b"]]).with_weights({"Sales": 2})
