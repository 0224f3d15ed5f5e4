"""`rankagg run`."""

import sys
from pathlib import Path

import click

from rankagg_core._analysis.summary import has_failed
from rankagg_core._cli._console import say
from rankagg_core._cli._job_progress import JobProgress
from rankagg_core._cli._options import plugin_options
from rankagg_core._cli._run_summary import show_run
from rankagg_core._runs import run_config


@click.command("run")
@click.argument("config", type=click.Path(path_type=Path), metavar="CONFIG.toml")
@click.option(
    "--out",
    required=True,
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="The folder for results: a new one, or one to resume.",
)
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Work in N local processes.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Work on the Dask cluster at this address.")
@plugin_options
def command(config: Path, out: Path, jobs: int, scheduler: str | None) -> None:
    """Run the experiment that a config describes.

    Each result is saved as it finishes, and the same command resumes a run that was stopped.
    The exit status is 1 if a job failed.
    """
    try:
        with JobProgress() as progress:
            records = run_config(
                config,
                out,
                jobs=jobs,
                scheduler=scheduler,
                on_progress=progress.update,
                on_note=progress.note,
            )
    except KeyboardInterrupt:
        say(f"Stopped by Ctrl-C. The finished jobs are saved in {out}; the same command resumes.")
        sys.exit(1)
    show_run(records, out)
    if any(map(has_failed, records)):
        sys.exit(1)
