"""However a file is damaged, it reads or gets an InputError that names it."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inputs import INPUTS, read_as, workbook
from rankagg_core import InputError
from support import MTDNA

SAMPLES = {path.name: path.read_bytes() for path in sorted(INPUTS.glob("*.*[vnt]"))} | {
    "v.grimm": MTDNA.read_bytes()[:400],
    "v.toi": b"# NUMBER VOTERS: 3\n# ALTERNATIVE NAME 1: a\n"
    b"# ALTERNATIVE NAME 2: b\n2: {1,2}\n1: 2\n",
    "old.soc": b"2\n1,a\n2,b\n3,3,2\n2,1,2\n1,2,1\n",
    "records.json": b'[{"voter": "x", "item": "a", "rank": 1},'
    b' {"voter": "x", "item": "b", "rank": 2}]',
    "v.xlsx": workbook({"s": [["voter", "a", "b"], ["x", 1, 2]]}),
}
PIECES = [*(bytes([b]) for b in b'\n,;\t"{}[]:>=#09-. \0\xff'), b"1e999", b"NA", b"9" * 5000, b""]
CELLS = [
    "",
    "1",
    "2",
    "3",
    "0",
    "1,5",
    "inf",
    "NA",
    "a",
    "b",
    "a > b",
    "1st",
    "2nd",
    "# x",
    "Total",
]
CELLS += ["voter", "item", "rank", "score", "group", "count", "id", "query", "Rank it [a]", "v1"]
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(["voters", "items", "long"]),
        "values": st.sampled_from(["ranks", "scores"]),
        "classes": st.sampled_from(["each", "pooled", "column:group"]),
    },
) | st.sampled_from([{}, {"layout": "orders"}, {"groups": {"g": ["a"]}}])

pytestmark = pytest.mark.filterwarnings("error")


def reads_or_is_refused(data, name, options):
    try:
        profile = read_as(data, name, **options)
    except InputError as error:
        message = str(error)
    else:
        n = len(profile.items)
        return (profile.positions.sum(axis=1) == n * (n + 1) / 2).all()
    return message.startswith((name, "In the group"))


@pytest.mark.parametrize("name", SAMPLES)
@given(data=st.data())
def test_a_mutated_file(name, data):
    content = SAMPLES[name]
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        cut = data.draw(st.sampled_from([0, 1, 1, 7, 40, len(content)]))
        content = content[:at] + data.draw(st.sampled_from(PIECES)) + content[at + cut :]
    assert reads_or_is_refused(content, data.draw(st.sampled_from([name, "v"])), {})


@settings(max_examples=10 * settings().max_examples)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=5), max_size=5),
    st.booleans(),
    OPTIONS,
)
def test_any_table(rows, padded, options):
    lines = ["\t".join(row + [""] * (5 - len(row)) * padded) for row in rows]
    assert reads_or_is_refused("\n".join(lines), "v.tsv", options)


@settings(max_examples=5 * settings().max_examples)
@given(
    st.recursive(
        st.sampled_from([None, True, 1, 2.5, "a", "b", ""]),
        lambda inner: (
            st.lists(inner, max_size=3)
            | st.dictionaries(
                st.sampled_from(["a", "", "ranking", "count", "class", "format_version"]), inner
            )
        ),
        max_leaves=10,
    )
)
def test_any_json(document):
    assert reads_or_is_refused(json.dumps(document), "v.json", {})
