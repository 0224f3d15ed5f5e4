from collections import Counter

import pytest
from preflibtools.instances import OrdinalInstance

from inputs import notes, read_as, refusal, spelled
from rankagg_core import read

CURRENT = """\
# DATA TYPE: toi
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 3
# NUMBER UNIQUE ORDERS: 2
# ALTERNATIVE NAME 1: a: x
# ALTERNATIVE NAME 2: b, y
# ALTERNATIVE NAME 3: c
2: 3, {1, 2}
1: 2
"""
OLD = "3\n1,a: x \n2,b, y \n3,c \n3,3,2\n2,3,{1,2}\n1,2\n"


@pytest.mark.parametrize("name", ["v.toi", "v.txt"])
@pytest.mark.parametrize("content", [CURRENT, OLD])
def test_both_layouts(content, name):
    assert spelled(read_as(content, name)) == {"all": ["b, y > a: x = c", *["c > a: x = b, y"] * 2]}


def test_items_with_one_name_stay_apart():
    profile = read_as(CURRENT.replace("b, y", "c"), "v.toi")
    assert profile.items == ("a: x", "c (2)", "c (3)")
    assert "share a name" in notes(profile)


@pytest.mark.parametrize(
    ("old", "new", "part"),
    [
        ("ALTERNATIVES: 3", "ALTERNATIVES: 1000000000", "line 2"),
        ("1: 2\n", "", "line 3: the header gives NUMBER VOTERS as 3, but the file has 2"),
        ("ORDERS: 2", "ORDERS: 5", "line 4"),
        ("NAME 3", "NAME 2", "line 7"),
        ("{1, 2}", "{1, 2", "line 8"),
        ("{1, 2}", "{1, 3}", "line 8: 'c' is in this ranking twice"),
        ("1: 2\n", "1: 4\n", "line 9: the header names no item 4"),
        ("toi", "soi", "line 8"),
        ("toi", "toc", "line 9"),
        ("toi", "wmd", "'wmd'"),
    ],
)
def test_a_body_that_disagrees_with_its_header(old, new, part):
    assert part in refusal(CURRENT.replace(old, new), "v.toi")


def test_an_old_header_that_claims_a_billion_items():
    assert "1,000,000,000 items" in refusal("1000000000\n1,a\n1,1,1\n1,1\n", "v.soc")


def test_real_files_agree_with_preflibtools(preflib):
    paths = sorted(preflib.glob("*.[st]o[ci]"))
    assert paths
    for path in paths:
        theirs, expected = OrdinalInstance(str(path)), Counter()
        for order, count in theirs.multiplicity.items():
            groups = (sorted(theirs.alternatives_name[i] for i in group) for group in order)
            expected[" > ".join(map(" = ".join, groups))] += count
        profile = read(path, missing="ignore")
        assert profile.items == tuple(theirs.alternatives_name.values()), path
        assert Counter(spelled(profile)["all"]) == expected, path


def test_real_old_files_match_their_current_twins(preflib):
    twins = [path for path in preflib.glob("old-format/*") if (preflib / path.name).exists()]
    assert twins
    for path in twins:
        assert spelled(read(path)) == spelled(read(preflib / path.name))
