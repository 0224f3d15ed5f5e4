import json

import pytest

from rankagg_core import InputError, Result, score


@pytest.fixture
def result():
    return score({"<i>x</i>": [["<b>", "c", "d"]]}, ["d", {"<b>", "c"}])


def test_a_result_survives_json_and_keys_that_it_does_not_know(result):
    text = json.dumps(result.to_dict())
    again = Result.from_dict(json.loads(text) | {"data": "panel"})
    assert (again, json.dumps(again.to_dict())) == (result, text)


@pytest.mark.parametrize(
    ("change", "part"),
    [
        ({"format_version": 2}, "Upgrade"),
        ({"format_version": None}, "not a saved result"),
        ({"objective": "low"}, "objective"),
        ({"ranking": None}, "ranking"),
        ({"ranking": ["ab", "cd"]}, "ranking"),
    ],
)
def test_a_newer_or_damaged_result_is_refused(result, change, part):
    with pytest.raises(InputError, match=part):
        Result.from_dict(result.to_dict() | change)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frame_has_shared_ranks_for_ties(result, library):
    frame = result.to_frame(library)
    assert type(frame).__module__.startswith(library)
    assert (list(frame["rank"]), list(frame["item"])) == ([1, 2, 2], ["d", "<b>", "c"])


def test_the_repr_is_one_short_line(result):
    assert repr(result) == "<Result: d > <b> = c; worst cost 2.5, no lower bound>"
    assert repr(score([range(500)], range(500))) == (
        "<Result: 0 > 1 > 2 > 3 > 4 > 5 … (500 items); worst cost 0, optimal>"
    )


def test_a_notebook_gets_labels_as_text_and_a_bounded_table(result):
    page = result._repr_html_()
    assert "<td>&lt;b&gt;</td>" in page
    assert "<i>" not in page
    assert "and 470 more" in score([range(500)], range(500))._repr_html_()
