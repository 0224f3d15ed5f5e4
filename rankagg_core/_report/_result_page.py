"""The page that explains one result."""

import os
from collections.abc import Iterator
from itertools import compress
from typing import Any

import attrs
import numpy as np

from rankagg_core._aggregate import Rankings
from rankagg_core._distance import Distance
from rankagg_core._files import check_writable
from rankagg_core._problem import Problem
from rankagg_core._ranking import Floats, Ranking
from rankagg_core._report._alternatives import (
    SECONDS,
    Alone,
    Binding,
    Budget,
    Optimum,
    find_alone,
    find_binding,
    find_optimum,
    find_pooled,
)
from rankagg_core._report._answer import Answer
from rankagg_core._report._costs import below
from rankagg_core._report._page import check_report_possible, picture, write_page
from rankagg_core._report._positions import Positions, place_text
from rankagg_core._report._result_charts import (
    draw_class_costs,
    draw_contested,
    draw_positions,
    shown_classes,
)
from rankagg_core._result import Result


@attrs.frozen(kw_only=True)
class _ClassRow:
    name: str
    size: float
    weight: float
    cost: float
    is_worst: bool
    pooled: float
    alone: Alone
    binding: Binding


@attrs.frozen
class _Totals:
    worst: float
    per_class: float
    per_ranking: float


def write_report(
    rankings: Rankings,
    result: Result,
    path: str | os.PathLike[str],
    *,
    distance: Distance | None = None,
    time_limit: float = SECONDS,
) -> None:
    """Write one self-contained HTML page that explains `result`. It needs the `report` extra.

    `rankings` is what the result was computed from; the weights and distances come from the
    result. Give `distance` only if it was an instance that is not registered. `time_limit` is
    shared by the searches behind the side figures, and the page marks those left unproven.
    """
    check_report_possible()
    check_writable(path)
    answer = Answer.of(rankings, result)
    problem = answer.problem(distance)
    budget = Budget(time_limit)
    optimum = find_optimum(answer, problem, budget, share=0.25)
    fairness = _fairness(answer, problem, optimum, budget) if len(result.classes) > 1 else None
    write_page(
        "result.html",
        path,
        result=result,
        profile=answer.profile,
        has_ties=answer.ranking.has_ties,
        order=answer.ranking.order.tolist(),
        ranks=_ranks(answer.ranking),
        optimum=optimum,
        fairness=fairness,
        **_disputes(Positions(answer)),
    )


def _fairness(answer: Answer, problem: Problem, optimum: Optimum, budget: Budget) -> dict[str, Any]:
    profile, costs = answer.profile, answer.costs
    consensus = find_pooled(answer, problem, budget, share=0.3)
    alone = find_alone(answer, problem, consensus, budget, share=0.5)
    binding = find_binding(answer, problem, optimum, budget)
    rows = [
        _ClassRow(
            name=profile.class_names[k],
            size=profile.sizes[k],
            weight=profile.weights[k],
            cost=costs[k],
            is_worst=not below(costs[k], answer.result.objective),
            pooled=consensus.costs[k],
            alone=alone[k],
            binding=binding[k],
        )
        for k in answer.worst_first
    ]
    return {
        "rows": rows,
        "ours": _totals(costs, profile.sizes),
        "pooled": _totals(consensus.costs, profile.sizes),
        "pooled_proven": consensus.proven,
        "pooled_ranks": _ranks(consensus.ranking),
        "is_pooled": consensus.ranking == answer.ranking,
        "gainers": int(below(costs, consensus.costs).sum()),
        "losers": int(below(consensus.costs, costs).sum()),
        "plot": picture(draw_class_costs, answer, consensus, alone),
    }


def _totals(costs: Floats, sizes: Floats) -> _Totals:
    return _Totals(costs.max(), costs.mean(), np.average(costs, weights=sizes))


def _ranks(ranking: Ranking) -> dict[int, str]:
    """Each item's rank as a league table prints it: 1, =2, =2, 4."""
    ranks: dict[int, str] = {}
    for group in ranking.groups:
        ranks |= dict.fromkeys(group, f"{'=' * (len(group) > 1)}{len(ranks) + 1}")
    return ranks


def _disputes(positions: Positions) -> dict[str, Any]:
    classes = shown_classes(positions.answer)
    cells = [[place_text(place) for place in row] for row in positions.by_class[classes].T.tolist()]
    return {
        "columns": [positions.answer.profile.class_names[k] for k in classes],
        "cells": cells,
        "positions_plot": picture(draw_positions, positions),
        "contested": list(_contested(positions)),
        "contested_plot": picture(draw_contested, positions),
    }


def _contested(positions: Positions) -> Iterator[dict[str, Any]]:
    """Each contested item's spread, and its extreme positions with the classes that give them."""
    names = positions.answer.profile.class_names
    for item in positions.contested.tolist():
        places = positions.sides[:, item]
        extremes = [
            (
                place_text(place),
                list(compress(names, np.isclose(places, place))) if names[1:] else [],
            )
            for place in (np.nanmin(places), np.nanmax(places))
        ]
        yield {"item": item, "spread": place_text(positions.spread[item]), "extremes": extremes}
