import pytest

from inputs import notes, read_as, refusal, spelled


def run(*hits, query="q1", name="x", second="Q0"):
    return "".join(f"{query} {second} {hit} {name}\n" for hit in hits)


@pytest.mark.parametrize(
    ("hits", "expected"),
    [
        (["a 1 9.1", "b 2 -7e-1", "c 3 -inf"], "a > b > c"),
        (["b 0 1.200", "a 0 3", "c 0 1.2"], "a > b = c"),
        (["a 1 2", "b 2 3", "c 3 1"], "b > a > c"),
        (["17 0 3", "4 1 2", "007 2 1"], "17 > 4 > 007"),
    ],
)
@pytest.mark.parametrize("name", ["x.trec", "input.x"])
def test_the_score_gives_the_order_as_in_trec_eval(hits, expected, name):
    assert spelled(read_as("# why\n" + run(*hits), name)) == {"all": [expected]}


def test_the_ending_run_allows_any_second_field_and_any_other_format():
    assert spelled(read_as(run("b 1 2", "a 2 1", second="0"), "x.run")) == {"all": ["b > a"]}
    assert spelled(read_as("b > a", "x.run")) == {"all": ["b > a"]}


def test_a_last_field_that_varies_makes_no_new_run():
    content = run("a 1 2", name="title") + run("b 2 1", name="body and more")
    assert spelled(read_as(content, "x.trec")) == {"all": ["a > b"]}


def test_constant_scores_leave_the_order_to_the_ranks():
    profile = read_as(run("b 2 0", "a 1 0", "c 3 0"), "x.trec")
    assert spelled(profile) == {"all": ["a > b > c"]}
    assert "its ranks give the order" in notes(profile)


def test_scores_that_run_against_the_ranks_are_a_question():
    content = run("a 1 0.1", "b 2 0.5")
    assert "trec:by=rank   # puts 'a' first" in refusal(content, "x.trec")
    for by, expected in (("rank", "a > b"), ("score", "b > a")):
        assert spelled(read_as(content, "x.trec", format=f"trec:by={by}")) == {"all": [expected]}


@pytest.mark.parametrize("line", ["q1 0 b 1", "q1 Q0 b 2 nan x", "q1 Q0 b 7 2 1 x"])
def test_a_faulty_line_is_named(line):
    assert "line 2: a line of a run has" in refusal(run("a 1 2") + line, "x.trec")
