"""The results of --split in one file."""

import csv
import json

import attrs
import pytest

from inputs import spelled
from rankagg_core import InputError, Result, Writer, read, register, score, write
from rankagg_core._io.writing import check_result_path
from rankagg_core.testing import checks_for

RESULTS = [
    attrs.evolve(score([["a", "b"]], ["b", "a"]), split="q_1"),
    attrs.evolve(score([["c", "d", "e"]], [["c", "d"], "e"]), split="007"),
]
ROWS = [("q_1", 1, "b"), ("q_1", 2, "a"), ("007", 1, "c"), ("007", 1, "d"), ("007", 3, "e")]


def lines(content, path):
    write(content, path)
    return path.read_text("utf-8").splitlines()


def test_json_is_a_list_of_results(tmp_path):
    documents = json.loads("".join(lines(RESULTS, tmp_path / "r.json")))
    assert [Result.from_dict(document) for document in documents] == RESULTS


def test_csv_has_a_column_for_the_split(tmp_path):
    rows = csv.DictReader(lines(RESULTS, tmp_path / "r.csv"))
    assert [(row["split"], int(row["rank"]), row["item"]) for row in rows] == ROWS


def test_text_has_the_split_before_the_colon(tmp_path):
    write(RESULTS, tmp_path / "r.txt")
    profile = read(tmp_path / "r.txt", missing="ignore")
    assert spelled(profile) == {"q_1": ["b > a"], "007": ["c = d > e"]}


@pytest.mark.parametrize(
    ("name", "row"), [("r.md", r"| q\_1 | 2 | a |"), ("r.tex", r"q\_1 & 2 & a \\")]
)
def test_typeset_tables_have_the_split_and_each_proof(name, row, tmp_path):
    written = lines(RESULTS, tmp_path / name)
    assert row in written
    assert sum("worst cost" in line for line in written) == 2


def test_columns_that_only_some_results_have_are_blank_in_the_others(tmp_path, monkeypatch):
    plain = Result.to_columns
    more = {"q_1": {"first_share": [2 / 3, 1 / 3]}, "007": {}}
    monkeypatch.setattr(Result, "to_columns", lambda self: plain(self) | more[self.split])
    header, rule, first, _, third, *_ = lines(RESULTS, tmp_path / "r.md")
    assert (header, rule) == ("| split | rank | item | first share |", "| :-- | --: | :-- | --: |")
    assert (first, third) == (r"| q\_1 | 1 | b | 0.6667 |", "| 007 | 1 | c |  |")


def test_a_trec_run_sorts_alike_by_rank_and_by_score(tmp_path):
    assert lines(RESULTS, tmp_path / "r.trec") == [
        "q_1 Q0 b 1 2 rankagg",
        "q_1 Q0 a 2 1 rankagg",
        "007 Q0 c 1 3 rankagg",
        "007 Q0 d 1 3 rankagg",
        "007 Q0 e 3 1 rankagg",
    ]


def test_a_trec_run_says_when_it_makes_up_the_query(tmp_path):
    with pytest.warns(UserWarning, match="--split query"):
        assert lines(score([["a"]], ["a"]), tmp_path / "r.run") == ["1 Q0 a 1 1 rankagg"]


def test_a_trec_run_refuses_a_label_that_would_be_two_fields(tmp_path):
    with pytest.raises(InputError, match="spaces or control characters of 'a b'"):
        write([attrs.evolve(RESULTS[0], split="a b")], tmp_path / "r.trec")


@pytest.mark.parametrize(("content", "part"), [([], "empty"), (["a"], "list of Results")])
def test_lists_that_hold_no_results(content, part, tmp_path):
    with pytest.raises(InputError, match=part):
        write(content, tmp_path / "r.json")


class Winner(Writer):
    name = "winner"
    extensions = (".md",)

    def write_result(self, result):
        return " ".join(result.order)


@pytest.mark.usefixtures("fresh_registry")
def test_a_writer_of_one_result_keeps_its_ending_and_is_refused_before_solving(tmp_path):
    register(Winner)
    check_result_path(tmp_path / "r.md")
    with pytest.raises(InputError, match=r"several results as .*r\.md\. End the name in") as caught:
        check_result_path(tmp_path / "r.md", several=True)
    assert ".md," not in str(caught.value)


def test_the_checks_find_a_writer_that_drops_results():
    class Hasty(Winner):
        def write_results(self, results):
            return self.write_result(results[0])

    with pytest.raises(AssertionError, match="same file"):
        checks_for(Hasty)[-1]()
