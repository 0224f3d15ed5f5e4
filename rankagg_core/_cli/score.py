"""`rankagg score`."""

import os
from pathlib import Path
from typing import Any

import click

from rankagg_core._cli._inputs import input_options
from rankagg_core._cli._options import objective_options, plugin_options
from rankagg_core._cli._outputs import check_outputs, deliver, output_options
from rankagg_core._io.given import read_order
from rankagg_core._model.profile import Profile
from rankagg_core._pipeline.aggregate import numbered, score
from rankagg_core._support.errors import InputError


@click.command("score")
@click.option(
    "--ranking",
    required=True,
    metavar="FILE",
    help="A file with a saved result, a line such as a > b > c, or the items, best first. "
    "- is standard input.",
)
@objective_options
@output_options
@input_options
@plugin_options
def command(
    profile: Profile,
    ranking: str,
    as_json: bool,
    output: Path | None,
    report: Path | None,
    **settings: Any,
) -> None:
    """Show what a given ranking costs each class.

    FILE is read as by solve. Give the same input options, distance and weights.
    """
    check_outputs(output, report, ranking)
    if ranking != "-" and not os.path.lexists(ranking):
        raise InputError(
            f"{ranking}: there is no such file. --ranking takes a file. To type an order, pipe "
            'it in: echo "a > b > c" | rankagg score FILE --ranking -'
        )
    order = read_order(ranking, profile.items, click.get_current_context().params["encoding"])
    numbered(order, profile.items, where=ranking)
    deliver(profile, score(profile, order, **settings), as_json, output, report)
