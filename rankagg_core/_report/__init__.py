"""Explains results: comparisons, summaries, plots and pages.

matplotlib and jinja2 are optional, so they are imported only inside the functions that draw.
"""

from rankagg_core._report._compare import compare
from rankagg_core._report._page import check_report_possible
from rankagg_core._report._result_page import write_report
from rankagg_core._report._run_page import write_run_report
from rankagg_core._report._summary import SummaryRow, summarize

__all__ = [
    "SummaryRow",
    "check_report_possible",
    "compare",
    "summarize",
    "write_report",
    "write_run_report",
]
