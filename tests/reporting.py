"""What the tests of summaries, plots and pages share."""

import html
import re

from rankagg_core import Profile

AWKWARD = [
    "<script>document.title='run'</script>",
    "$x_1$",
    r"$\notacommand{$",
    "東京の大学ランキング",
    'R&D "two  spaces" {{ 7 * 7 }}',
    "a very long label that goes on and on, as a survey answer pasted from a form does",
]


def awkward_profile():
    """Six items and three classes, all with labels that markup or mathematics would mangle."""
    ranks = [[1, 2, 3, 4, 5, 6], [2, 1, 3, 4, 6, 5], [6, 5, 3, 3, 1, 2], [3, 6, 1, 5, 2, 4]]
    classes = [AWKWARD[0], AWKWARD[0], AWKWARD[1], AWKWARD[3]]
    return Profile.from_ranks(ranks, items=AWKWARD, classes=classes)


def text_of(path):
    """A page's words, with single spaces between them."""
    body = path.read_text(encoding="utf-8").partition("<body>")[2]
    body = re.sub(r"</?(bdi|strong|em)\b[^>]*>", "", body)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", body)).split())


def _job(pipeline, **keys):
    return {
        "data": "panel",
        "options": {},
        "repeat": 0,
        "run": 0,
        "distance": "kendall",
        "set_distance": "median",
        "pipeline": pipeline,
    } | keys


def record(pipeline, costs, bound=None, **keys):
    """A finished job's line of results.jsonl."""
    objective = max(costs)
    return _job(
        pipeline,
        objective=objective,
        gap=None if bound is None else 1 - bound / objective,
        status="optimal" if bound == objective else "feasible",
        stopped_by="done",
        classes=[{"cost": cost} for cost in costs],
        seconds=0.01,
        **keys,
    )


def failure(pipeline, error="It broke.", **keys):
    """A failed job's line of results.jsonl."""
    return _job(pipeline, status="failed", error=error, **keys)
