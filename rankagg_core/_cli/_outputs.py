"""The files that `solve` and `score` write."""

from pathlib import Path

import click

from rankagg_core._cli._options import json_option, stacked
from rankagg_core._cli._summary import show_result
from rankagg_core._io.writing import check_result_path, write
from rankagg_core._model.profile import Profile
from rankagg_core._model.result import Result
from rankagg_core._support.errors import InputError
from rankagg_core._support.files import check_writable

output_options = stacked(
    json_option,
    click.option(
        "--output",
        "-o",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Also write the result, as .json, .csv, .txt, .md, .tex or a plugin's format.",
    ),
    click.option(
        "--report",
        type=click.Path(path_type=Path),
        metavar="FILE.html",
        help="Also write a page with charts.",
    ),
)
"""Passes `as_json`, `output` and `report`."""


def check_outputs(output: Path | None, report: Path | None, *other_inputs: str) -> None:
    """Refuse, before any solving, files that cannot be written or that are inputs."""
    inputs = [Path(name) for name in (*click.get_current_context().params["files"], *other_inputs)]
    for target in filter(None, (output, report)):
        if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
            raise InputError(
                f"{target} is an input, and would be overwritten. Choose another name."
            )
    if output:
        check_result_path(output)
    if report:
        from rankagg_core._report.page import check_report_possible

        if report.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"The report is a web page. End {report} in .html.")
        check_writable(report)
        check_report_possible()


def deliver(
    profile: Profile, result: Result, as_json: bool, output: Path | None, report: Path | None
) -> None:
    """Write the files and print the result. A failure of one doesn't lose the other."""
    try:
        if output:
            write(result, output)
        if report:
            from rankagg_core._report.result_page import write_report

            write_report(profile, result, report)
    finally:
        show_result(result, as_json=as_json)
