import pytest

from rankagg_core import Profile, aggregate, score
from rankagg_core.testing import checks_for

DISTANCE = "item-weighted:items=c,weight=10"


@pytest.mark.parametrize("check", checks_for("item-weighted"), ids=str)
def test_conforms(check):
    check()


@pytest.mark.parametrize(("order", "cost"), [("bac", 1), ("acb", 10), ("cba", 21)])
def test_pairs_with_the_chosen_item_cost_more(order, cost):
    assert score([list("abc")], list(order), distance=DISTANCE).objective == cost


@pytest.mark.parametrize("step", [1, -1])
def test_the_order_of_the_lines_has_no_effect(step):
    lines = [list("ab"), list("ab"), list("bc"), list("ca")][::step]
    result = aggregate(Profile.from_orders(lines, missing="ignore"), distance=DISTANCE)
    assert (result.order, result.objective) == (list("bca"), 2 / 4)
