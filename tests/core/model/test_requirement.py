"""Requirements as people type them, and what the core does with them."""

import itertools
import json

import numpy as np
import pytest

from rankagg_core import (
    InputError,
    PluginError,
    Ranking,
    Requirement,
    Solution,
    Solver,
    aggregate,
    score,
)
from support import cli

LABELS = ["soup", "salad", "fish, fried", "a > b", "made in 1", 'Chef\'s "pie"']
VOTES = {"x": [list("abcde")], "y": [list("badce")]}


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("soup > salad", ((0, 1), None, 0, 0)),
        (' salad>"fish, fried">"a > b" ', ((1, 2, 3), None, 0, 0)),
        ("fish, fried > soup", ((2, 0), None, 0, 0)),
        ("“a > b” ≻ soup", ((3, 0), None, 0, 0)),
        ("soup in 1", ((0,), (1, 1), 1, 1)),
        ("soup IN 2 - 3", ((0,), (2, 3), 1, 1)),
        ("soup in 2..99", ((0,), (2, 6), 1, 1)),
        ("made in 1 in 4", ((4,), (4, 4), 1, 1)),
        ('"Chef\'s \\"pie\\"" in 1..2', ((5,), (1, 2), 1, 1)),
        ('At least 2 of soup, salad, "fish, fried" in 1..5', ((0, 1, 2), (1, 5), 2, 3)),
        ("at most 1 of soup,salad in 1..2", ((0, 1), (1, 2), 0, 1)),
        ("exactly 1 of soup, salad in 1..2", ((0, 1), (1, 2), 1, 1)),
    ],
)
def test_what_a_text_means(text, meaning):
    found = Requirement.parse(text, LABELS)
    assert (found.items, found.places, found.least, found.most) == meaning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is no requirement"),
        ("soup < salad", "Write it as"),
        ("soup >= salad", "Write it as"),
        ("soup >", "Write it as"),
        ("soup > salat", "Did you mean 'salad'"),
        ("soup > soup", "twice"),
        ("soup in 0..2", "places run from 1 to 6"),
        ("soup in 3..1", "the best comes first"),
        ("soup in 7", "places run from 1 to 6"),
        ("soup, salad in 1..2", "at least 2 of"),
        ("at least 3 of soup, salad in 1..5", "only 2 items"),
        ("at least 1 of fish, fried in 1..5", "fish"),
        (3, "is text"),
    ],
)
def test_a_faulty_text_is_explained(text, message):
    with pytest.raises(InputError, match=message):
        Requirement.parse(text, LABELS)


@pytest.mark.parametrize(
    "text", ["a > c > b", "b in 2..3", "at least 2 of a, b, d in 1..2", "at most 1 of a, c in 2..4"]
)
def test_a_ranking_with_ties_meets_what_all_its_strict_forms_meet(text):
    requirement, strict = Requirement.parse(text, "abcd"), itertools.permutations(range(1, 5))
    places = np.array(list(strict))
    own = places[:, list(requirement.items)]
    if requirement.places is None:
        holds = (np.diff(own) > 0).all(axis=1)
    else:
        held = ((requirement.places[0] <= own) & (own <= requirement.places[1])).sum(axis=1)
        holds = (requirement.least <= held) & (held <= requirement.most)
    for ranks in itertools.product(range(4), repeat=4):
        keeps = (places[:, :, None] < places[:, None, :]) | ~np.less.outer(ranks, ranks)
        assert requirement.met_by(Ranking(ranks)) == holds[keeps.all(axis=(1, 2))].all()


@pytest.fixture
def votes(tmp_path):
    (path := tmp_path / "votes.txt").write_text("x: a > b > c > d > e\ny: b > a > d > c > e\n")
    return path


def test_a_conflict_names_only_the_requirements_that_cause_it(votes):
    texts = ["d > e", "a > b", "c in 5", "b in 1..2", "at most 0 of a in 1"]
    run = cli("solve", votes, *(f"--require={text}" for text in texts[:2] + texts[3:]))
    assert run.exit_code == 2
    assert [text for text in texts if text in run.stderr] == [texts[1], *texts[3:]]


def test_score_says_which_are_broken():
    result = score(VOTES, list("abcde"), require=["a > b", "e in 1..2", "c > b"])
    assert result.broken == ("e in 1..2", "c > b")


def test_the_json_lists_the_requirements_and_each_best(votes):
    run = cli("solve", votes, "--require", "e in 1", "--fairness", "regret", "--json")
    found = json.loads(run.stdout)
    assert (found["requirements"], found["fairness"]) == (["e in 1"], "regret")
    assert (found["objective"], [entry["best"] for entry in found["classes"]]) == (5, [0, 0])


class Released(Solver):
    """A solver from before there was a fairness or a requirement."""

    def solve(self, problem, context):
        return Solution(ranking=Ranking([1, 2, 4, 3, 5]), bound=1.0)


def test_a_stage_that_could_break_one_is_refused_with_a_way_out():
    with pytest.raises(InputError, match=r"could break a requirement.*\+local-search"):
        aggregate(VOTES, require=["e > a"], pipeline=[Released()])
    order = aggregate(VOTES, require=["e > a"], pipeline=[Released(), "local-search"]).order
    assert order.index("e") < order.index("a")


def test_the_core_checks_a_stage_that_claims_to_keep_them():
    class Heedless(Released):
        takes_requirements = True

    with pytest.raises(PluginError, match="breaks 'e > a'"):
        aggregate(VOTES, require=["e > a"], pipeline=[Heedless()])


def test_a_bound_from_a_stage_that_does_not_know_the_fairness_is_dropped():
    assert aggregate(VOTES, pipeline=[Released()]).lower_bound == 1
    assert aggregate(VOTES, pipeline=[Released()], fairness="blend").lower_bound is None


@pytest.mark.parametrize("distance", ["kemeny", "prs"])
def test_a_note_names_regret_only_where_a_cost_is_unavoidable(distance):
    short = {"guests": [["f"]], "chefs": [list("abfcde")]}
    cases = [(short, "max"), (short, "regret"), (VOTES, "max")]
    notes = [aggregate(votes, distance=distance, fairness=name).notes for votes, name in cases]
    assert ["--fairness regret" in " ".join(each) for each in notes] == [True, False, False]
