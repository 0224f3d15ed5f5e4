import contextlib
import csv
import tempfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from preflibtools.instances import OrdinalInstance

from inputs import spelled
from rankagg_core import InputError, Profile, read, score, write
from rankagg_core._io.given import read_order
from rankagg_core._support.labels import fold

AWKWARD = ["=1+1", "'=x", "'", "-5", "@a", "007", "7", "NA", "a > b", "a = b", "x: y", "# z", "C#"]
AWKWARD += [
    'say "hi"',
    '"',
    "a,b",
    "a;b;c",
    "a|b",
    "group",
    "Total",
    "item",
    "1st",
    "é",
    "茶",
    "\\",
]
AWKWARD += ["[1", "{", ">g", "a -", "1. x", "10:30", "a b", "sep=;", 'x" ,y', "rank", "1,5"]
PLAIN = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["C", "Z"]) | st.just(" "), min_size=1, max_size=6
).filter(lambda label: label == label.strip())
ANY = PLAIN | st.sampled_from([" a", "a\nb", "a\tb", "\0", "\ufeffq", "\r"])


@st.composite
def labelled(draw, labels, classes=True):
    items = draw(st.lists(labels, min_size=1, max_size=5, unique=True))
    names = draw(st.lists(labels, min_size=1, max_size=3, unique_by=fold)) if classes else ["all"]
    row = st.lists(st.integers(1, 4), min_size=len(items), max_size=len(items))
    owners = names + draw(st.lists(st.sampled_from(names), max_size=3))
    counts = [draw(st.integers(1, 3)) for _ in owners]
    return Profile.from_ranks(
        [draw(row) for _ in owners], items=items, classes=owners, counts=counts
    )


@contextlib.contextmanager
def written(content, name):
    with tempfile.TemporaryDirectory() as folder:
        write(content, path := f"{folder}/{name}")
        yield path


@pytest.mark.parametrize(
    ("name", "profiles"),
    [
        ("p.txt", labelled(ANY)),
        ("p.txt", labelled(ANY, False)),
        ("p.csv", labelled(PLAIN)),
        ("p.toc", labelled(PLAIN, False)),
    ],
)
@pytest.mark.filterwarnings("ignore:PrefLib's checks")
@given(data=st.data())
def test_a_profile_reads_back_as_itself(name, profiles, data):
    profile = data.draw(profiles)
    with written(profile, name) as path:
        assert spelled(read(path)) == spelled(profile)


@pytest.mark.parametrize(("name", "labels"), [("r.json", ANY), ("r.txt", ANY), ("r.csv", PLAIN)])
@given(data=st.data())
def test_a_result_reads_back_as_its_ranking(name, labels, data):
    profile = data.draw(labelled(labels))
    ranks = profile.positions[0]
    result = score(
        profile,
        [
            [i for i, r in zip(profile.items, ranks, strict=True) if r == at]
            for at in np.unique(ranks)
        ],
    )
    with written(result, name) as path:
        assert score(profile, read_order(path, profile.items)).ranking == result.ranking


@pytest.mark.parametrize("name", ["p.txt", "p.csv", "p.soi"])
def test_unranked_items_come_back_under_ignore_as_the_warning_says(name, tmp_path):
    profile = Profile.from_orders([["a", "b"], ["c"]], missing="ignore")
    with pytest.warns(UserWarning, match="--missing ignore"):
        write(profile, tmp_path / name)
    assert spelled(read(tmp_path / name, missing="ignore")) == {"all": ["a > b", "c"]}


def test_no_csv_cell_is_a_formula(tmp_path):
    profile = Profile.from_orders({"=A1": [["=1+1", "+x", "-x", "@x", "é"]]})
    for content in (profile, score(profile, profile.items)):
        write(content, tmp_path / "out.csv")
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as stream:
            cells = [cell for row in csv.reader(stream) for cell in row]
        assert "'=1+1" in cells
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_preflibtools_reads_what_is_written(tmp_path):
    write(Profile.from_orders([["a", {"b", "c"}]] * 2 + [["c", "b", "a"]]), tmp_path / "p.toc")
    theirs = OrdinalInstance(str(tmp_path / "p.toc"))
    assert theirs.multiplicity == {((1,), (2, 3)): 2, ((3,), (2,), (1,)): 1}
    assert (theirs.num_voters, theirs.alternatives_name) == (3, {1: "a", 2: "b", 3: "c"})


def test_a_wider_type_than_the_rankings_need_names_the_one_that_preflib_infers(tmp_path):
    with pytest.warns(UserWarning, match=r"write p\.soc"):
        write(Profile.from_orders([["a", "b"]]), tmp_path / "p.toi")
    assert OrdinalInstance(str(tmp_path / "p.toi")).infer_type() == "soc"


def test_lost_classes_and_weights_give_warnings(tmp_path):
    profile = Profile.from_orders({"x": [["a", "b"]], "y": [["a", "b"]]})
    with pytest.warns(UserWarning, match="PrefLib has no classes"):
        write(profile, tmp_path / "p.soc")
    assert read(tmp_path / "p.soc").counts.tolist() == [2]
    with pytest.warns(UserWarning, match="weights"):
        write(profile.with_weights({"x": 2}), tmp_path / "p.txt")


@pytest.mark.parametrize(
    ("name", "keywords", "part"),
    [
        ("p.soc", {}, r"p\.toc"),
        ("p.xlsx", {}, r"\.txt, \.csv"),
        ("p.txt", {"counts": [0.5]}, "whole"),
        ("p.toc", {"items": ["a\nb", "c", "d"]}, "control characters"),
    ],
)
def test_what_a_format_cannot_hold_leaves_the_old_file(name, keywords, part, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=part):
        write(Profile.from_ranks([[1, 1, 2]], **keywords), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
