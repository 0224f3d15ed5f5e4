"""The page that compares the pipelines of a run."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from rankagg_core._analysis.standings import Contest, contests
from rankagg_core._analysis.summary import (
    describe_others,
    grouped,
    has_failed,
    setting,
    summarize,
    varying,
)
from rankagg_core._interfaces.component import spell
from rankagg_core._model.result import Record
from rankagg_core._report.page import check_report_possible, picture, write_page
from rankagg_core._report.pipeline_charts import draw_contest


def write_run_report(records: Iterable[Record], path: str | os.PathLike[str]) -> None:
    """Write one self-contained HTML page from the parsed lines of results.jsonl."""
    check_report_possible()
    jobs = list(records)
    sections = [
        {
            "contest": contest,
            "plot": picture(draw_contest, contest),
            "others": describe_others(contest.records),
            "lines": list(_lines(contest)),
        }
        for contest in contests(jobs)
    ]
    failures = grouped(filter(has_failed, jobs), lambda job: (job["pipeline"], job["error"]))
    write_page(
        "run.html",
        path,
        jobs=len(jobs),
        failed=sum(map(has_failed, jobs)),
        cut_short=sum(not has_failed(job) and job["stopped_by"] != "done" for job in jobs),
        sections=sections,
        failures=[(*key, len(same), min(same, key=setting)) for key, same in failures.items()],
    )


def _lines(contest: Contest) -> Iterator[dict[str, Any]]:
    """A line for each setting, with a summary row for each pipeline that met it."""
    for data, entry in grouped(contest.records, lambda job: job["data"]).items():
        varied = varying([job["options"] for job in entry])
        for jobs in grouped(entry, setting).values():
            options, rows = jobs[0]["options"], summarize(jobs)
            means = [row.objective_mean for row in rows if not row.failed]
            yield {
                "data": data,
                "options": ", ".join(f"{key} = {spell(options[key])}" for key in sorted(varied)),
                "repeats": len({job["repeat"] for job in jobs}),
                "rows": {row.pipeline: row for row in rows},
                "best": min((mean for mean in means if mean is not None), default=0.0),
            }
