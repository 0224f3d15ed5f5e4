"""A result as a person reads it."""

from rankagg_core._cli._console import say, show, show_json, show_table
from rankagg_core._model.result import Result
from rankagg_core._support.wording import counted, league_ranks, number, percent

_MOST_CLASSES = 50
_CUT_SHORT = {"time-limit": "stopped at the time limit", "interrupt": "stopped by Ctrl-C"}


def show_result(result: Result, *, as_json: bool) -> None:
    """Print the notes to standard error, and the summary or JSON to standard output."""
    for note in result.notes:
        say(f"Note: {note}")
    if as_json:
        show_json(result.to_dict())
        return
    show(
        f"{counted(len(result.order), 'item')}, "
        f"{counted(sum(entry.size for entry in result.classes), 'ranking')}, "
        f"{counted(len(result.classes), 'class')}. "
        f"Distance {result.distance}, set distance {result.set_distance}."
    )
    show()
    _show_ranking(result)
    show()
    _show_classes(result)
    show()
    _show_proof(result)


def _show_ranking(result: Result) -> None:
    width = max(4, len(str(len(result.order))) + 1)
    show(f"{'rank':>{width}}  item")
    for rank, label in zip(league_ranks(result.ranking), result.order, strict=True):
        show(f"{rank:>{width}}  {label}")


def _show_classes(result: Result) -> None:
    classes = list(result.classes)
    if len(classes) > _MOST_CLASSES:
        classes = sorted(classes, key=lambda entry: -entry.cost)[:_MOST_CLASSES]
    worst = result.objective * (1 - 1e-9) if len(classes) > 1 else float("inf")
    show_table(
        ["class", "rankings", "weight", "cost", ""],
        (
            [
                entry.name,
                *map(number, (entry.size, entry.weight, entry.cost)),
                "worst off" if entry.cost > worst else "",
            ]
            for entry in classes
        ),
        numeric={"rankings", "weight", "cost"},
    )
    if len(classes) < len(result.classes):
        show(f"These are the {len(classes)} classes that pay most. --json lists them all.")


def _show_proof(result: Result) -> None:
    show(f"Worst cost   {number(result.objective)}")
    if result.lower_bound is None:
        show("Lower bound  none (the pipeline auto proves one)")
    else:
        show(f"Lower bound  {number(result.lower_bound)}")
        meaning = (
            "optimal: no order does better"
            if result.status == "optimal"
            else "no order does better by more than this"
        )
        show(f"Gap          {percent(result.gap)} ({meaning})")
    if result.relaxation is not None:
        show(f"Relaxation   {number(result.relaxation)}")
    if result.pipeline is not None:
        ending = f", {_CUT_SHORT[result.stopped_by]}" if result.stopped_by != "done" else ""
        show(f"Pipeline     {result.pipeline}, {result.seconds:.2f} s{ending}")
