"""Runs the experiment that a config describes, into a folder that a later call can resume."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any


def run_config(
    config: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], object] = lambda finished, total: None,
    on_note: Callable[[str], object] = lambda text: None,
) -> list[dict[str, Any]]:
    """Run each job of a TOML config that the folder `out` has no result for yet.

    The jobs run in this process, in `jobs` local processes, or on the Dask cluster at the address
    `scheduler`. `on_progress` is told how many jobs are finished and how many there are, and
    `on_note` what the user should know.

    Returns the lines of `out/results.jsonl` in the config's order. A job that fails raises
    nothing: its line has the `status` "failed" and an `error`.
    """
    # Imported here, so that `import rankagg_core` does not pay for cattrs and the process pool.
    from rankagg_core._runs.folder import RunFolder
    from rankagg_core._runs.loading import load_config
    from rankagg_core._runs.plan import plan_jobs
    from rankagg_core._runs.workers import choose_workers

    workers = choose_workers(jobs, scheduler, on_note)
    loaded, text = load_config(Path(config))
    plan = plan_jobs(loaded, Path(config), Path(out))
    folder = RunFolder(Path(out), plan, on_note)
    with workers as perform_all, folder.opened(text):
        on_progress(folder.finished, len(plan))
        for record in perform_all(folder.pending()):
            folder.append(record)
            on_progress(folder.finished, len(plan))
        return folder.finish()
