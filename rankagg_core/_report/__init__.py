"""Explains results: comparisons, summaries, plots and pages.

matplotlib and jinja2 are optional, so they are imported only inside the functions that draw.
"""

from rankagg_core._report._compare import compare
from rankagg_core._report._summary import SummaryRow, summarize

__all__ = ["SummaryRow", "compare", "summarize"]
