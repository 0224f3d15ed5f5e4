"""The files that sum up a finished run: summary.csv and report.html."""

from collections.abc import Callable, Sequence
from pathlib import Path

import attrs

from rankagg_core._errors import InputError
from rankagg_core._files import write_atomically
from rankagg_core._report import SummaryRow, check_report_possible, summarize, write_run_report
from rankagg_core._runs._job import Record
from rankagg_core._writing.table import as_cell, csv_text

SUMMARY = "summary.csv"
REPORT = "report.html"


def write_summaries(records: list[Record], folder: Path, note: Callable[[str], object]) -> None:
    write_atomically(folder / SUMMARY, _as_csv(summarize(records)))
    try:
        check_report_possible()
    except InputError as error:
        note(f"There is no {REPORT}. {error} (then run again: no job is repeated).")
    else:
        write_run_report(records, folder / REPORT)


def remove_summaries(folder: Path) -> None:
    """They would be out of date as soon as another job finished."""
    for name in (SUMMARY, REPORT):
        (folder / name).unlink(missing_ok=True)


def _as_csv(rows: Sequence[SummaryRow]) -> str:
    """Each option gets a column, for a pivot table or a data frame to group by."""
    options = list(dict.fromkeys(key for row in rows for key in row.options))
    figures = [name for name in attrs.fields_dict(SummaryRow) if name not in ("data", "options")]
    lines = [
        [row.data, *map(row.options.get, options), *(getattr(row, name) for name in figures)]
        for row in rows
    ]
    return csv_text(
        ["data", *(f"options.{key}" for key in options), *figures],
        ([as_cell(cell) if isinstance(cell, str) else cell for cell in line] for line in lines),
    )
