"""`rankagg compare`."""

from collections.abc import Sequence
from typing import Any

import click

from rankagg_core._analysis.compare import compare
from rankagg_core._analysis.costs import shortfall
from rankagg_core._analysis.summary import mean_cost
from rankagg_core._cli._console import say, show, show_json, show_table
from rankagg_core._cli._inputs import input_options
from rankagg_core._cli._options import (
    json_option,
    objective_options,
    plugin_options,
    search_options,
)
from rankagg_core._cli._progress import progress_line
from rankagg_core._model.profile import Profile
from rankagg_core._model.result import Result
from rankagg_core._support.wording import number, percent

_HEADERS = ("pipeline", "worst cost", "mean cost", "own bound", "gap", "seconds", "")
_CUT_SHORT = {"time-limit": "time limit", "interrupt": "Ctrl-C"}


@click.command("compare")
@click.option(
    "--pipeline",
    "pipelines",
    multiple=True,
    metavar="P",
    help="A pipeline to run. Repeatable.  [default: auto and the usual alternatives]",
)
@objective_options
@search_options
@json_option
@input_options
@plugin_options
def command(profile: Profile, pipelines: Sequence[str], as_json: bool, **settings: Any) -> None:
    """Run several pipelines and show them side by side.

    Each pipeline gets the whole time limit and the same seed.
    """
    with progress_line():
        results = compare(profile, pipelines or None, **settings)
    _say_notes(profile, results)
    if as_json:
        show_json([result.to_dict() for result in results])
        return
    bounds = [result.lower_bound for result in results if result.lower_bound is not None]
    bound = max(bounds, default=None)
    show_table(_HEADERS, (_row(result, bound) for result in results), numeric=_HEADERS[1:-1])
    show()
    if bound is None:
        show("None of these proves a lower bound, so there are no gaps. The pipeline auto does.")
    else:
        show(f"Gaps are to the best bound: no order has a worst cost below {number(bound)}.")


def _say_notes(profile: Profile, results: Sequence[Result]) -> None:
    for note in profile.notes:
        say(f"Note: {note}")
    for result in results:
        for note in result.notes:
            if note not in profile.notes:
                say(f"Note on {result.pipeline}: {note}")
    if results[-1].stopped_by == "interrupt":
        say(f"Note: Ctrl-C stopped {results[-1].pipeline}, and no pipeline after it was run.")


def _row(result: Result, bound: float | None) -> list[str]:
    has_ties = len(result.ranking) < len(result.order)
    gap = None if bound is None or has_ties else shortfall(bound, result.objective)
    remarks = ["optimal" * (gap == 0), "has ties" * has_ties, _CUT_SHORT.get(result.stopped_by)]
    return [
        str(result.pipeline),
        number(result.objective),
        number(mean_cost(result.to_dict())),
        number(result.lower_bound),
        percent(gap),
        f"{result.seconds:.2f}",
        ", ".join(filter(None, remarks)),
    ]
