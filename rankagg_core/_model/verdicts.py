"""What a result allows to be said, in the words that the terminal, notebooks and pages share."""

from typing import TYPE_CHECKING

from rankagg_core._support.wording import percent, quoted

if TYPE_CHECKING:
    from rankagg_core._model.result import Result

_OBJECTIVES = {
    "max": "worst cost",
    "regret": "worst regret",
    "relative": "worst relative regret",
    "blend": "blended cost",
}


def objective_name(fairness: str) -> str:
    """What to call the figure that a fairness minimises."""
    return _OBJECTIVES.get(fairness.partition(":")[0], "objective")


def any_order(result: "Result") -> str:
    """The orders that the result's bound speaks of."""
    return "order that meets the requirements" if result.requirements else "order"


def has_firm_winner(result: "Result") -> bool:
    """Whether it is proven that every order as good has the same winner."""
    if result.places is None:
        return bool(result.unique)
    winner, *others = result.places
    return winner.possible == (1, 1) or all(entry.possible[0] > 1 for entry in others)


def orders_as_good(result: "Result") -> str:
    """Whether other orders are as good, and whether the winner differs in one."""
    within = f" (within {percent(result.slack)})" * bool(result.slack)
    if result.pipeline is None and result.places is None:
        return "no other order was looked for"
    if result.unique is not False:
        proof = "proven" if result.unique else "but one is not ruled out"
        return f"no other order{' was seen' * (not result.unique)}{within}, {proof}"
    if winners := result.other_winners:
        rest = f" and {len(winners) - 1:,} more can win" if winners[1:] else " wins in one"
        return f"other orders too{within}; {quoted(winners[0])}{rest}"
    seen = "" if has_firm_winner(result) else " that were seen"
    return f"other orders too{within}, with the same winner in all{seen}"
