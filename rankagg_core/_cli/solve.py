"""`rankagg solve`."""

from pathlib import Path
from typing import Any

import click

from rankagg_core._cli._inputs import input_options
from rankagg_core._cli._options import objective_options, plugin_options, search_options
from rankagg_core._cli._outputs import check_outputs, deliver, output_options
from rankagg_core._cli._progress import progress_line
from rankagg_core._model.profile import Profile
from rankagg_core._pipeline.aggregate import aggregate


@click.command("solve")
@objective_options
@click.option(
    "--pipeline",
    default="auto",
    show_default=True,
    metavar="P",
    help="A named pipeline, or stages joined by +; see: rankagg list.",
)
@search_options
@output_options
@input_options
@plugin_options
def command(
    profile: Profile, as_json: bool, output: Path | None, report: Path | None, **settings: Any
) -> None:
    """Find the ranking that costs the worst-off class least.

    FILE is a CSV, TSV, xlsx, JSON, PrefLib, GRIMM or text file, or - for standard input.
    A text file has one ranking a line, with an optional class: critics: a > b = c > d
    """
    check_outputs(output, report)
    with progress_line():
        result = aggregate(profile, **settings)
    deliver(profile, result, as_json, output, report)
