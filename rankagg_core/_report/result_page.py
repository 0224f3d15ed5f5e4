"""The page that explains one result."""

import os
from collections.abc import Iterator
from typing import Any

import attrs

from rankagg_core._analysis.alternatives import (
    SECONDS,
)
from rankagg_core._analysis.answer import Answer
from rankagg_core._analysis.explanation import Sides, explain
from rankagg_core._analysis.positions import Positions
from rankagg_core._analysis.study import Study
from rankagg_core._interfaces.distance import Distance
from rankagg_core._model.ranking import Ranking
from rankagg_core._model.result import Result
from rankagg_core._pipeline.aggregate import Rankings
from rankagg_core._report.drawing import place_text
from rankagg_core._report.page import check_report_possible, picture, write_page
from rankagg_core._report.result_charts import (
    draw_class_costs,
    draw_contested,
    draw_positions,
    shown_classes,
)
from rankagg_core._support.files import check_writable
from rankagg_core._support.wording import league_ranks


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
    explanation = explain(answer, answer.problem(distance), time_limit)
    sides = explanation.sides
    write_page(
        "result.html",
        path,
        result=result,
        profile=answer.profile,
        has_ties=answer.ranking.has_ties,
        order=answer.ranking.order.tolist(),
        ranks=_ranks(answer.ranking),
        optimum=explanation.optimum,
        fairness=sides and _fairness(answer, sides),
        **_disputes(Positions(answer)),
    )


def write_study(study: Study, path: str | os.PathLike[str]) -> None:
    write_report(study.problem.profile, study.result, path)


def _fairness(answer: Answer, sides: Sides) -> dict[str, Any]:
    return {
        **attrs.asdict(sides, recurse=False),
        "pooled_proven": sides.consensus.proven,
        "pooled_ranks": _ranks(sides.consensus.ranking),
        "is_pooled": sides.consensus.ranking == answer.ranking,
        "plot": picture(draw_class_costs, answer, sides.consensus, sides.alone),
    }


def _ranks(ranking: Ranking) -> dict[int, str]:
    return dict(zip(ranking.order.tolist(), league_ranks(ranking.groups), strict=True))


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
    for item in positions.contested.tolist():
        extremes = [(place_text(place), names) for place, names in positions.extremes(item)]
        yield {"item": item, "spread": place_text(positions.spread[item]), "extremes": extremes}
