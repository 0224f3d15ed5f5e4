"""versions.json: marks a run folder, and says which software filled it."""

import hashlib
import json
import platform
import re
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from rankagg_core._registry.registry import registry
from rankagg_core._support.errors import InputError
from rankagg_core._support.files import write_atomically

FILE = "versions.json"
FOLDER_VERSION = 1


def read_versions(folder: Path) -> list[dict[str, str]] | None:
    """The environments that have written to a folder, or None if it is no run folder."""
    try:
        saved = json.loads((folder / FILE).read_bytes())
        if saved["format_version"] <= FOLDER_VERSION:
            return [dict(environment) for environment in saved["environments"]]
    except (OSError, ValueError, TypeError, KeyError):
        return None
    raise InputError(
        f"{folder} was written by a newer rankagg. Upgrade rankagg, or choose another folder."
    )


def record_versions(folder: Path, note: Callable[[str], object]) -> None:
    """Add this environment to the folder's, unless it is the latest there already."""
    earlier, now = read_versions(folder) or [], _environment()
    if earlier[-1:] == [now]:
        return
    if earlier and (
        changed := [name for name in now if earlier[-1].get(name, now[name]) != now[name]]
    ):
        note(
            f"Changed since the earlier results in {folder}: {', '.join(changed)}. "
            f"Those results are kept, and {FILE} lists both versions."
        )
    document = {"format_version": FOLDER_VERSION, "environments": [*earlier, now]}
    write_atomically(folder / FILE, json.dumps(document, indent=2) + "\n")


def _environment() -> dict[str, str]:
    """The versions of Python, rankagg, what it needs, and the plugins. A file has a digest."""
    needed = [
        re.split(r"[^\w.-]", line)[0]
        for line in metadata.requires("rankagg") or ()
        if ";" not in line
    ]
    plugins = sorted({entry.package for entry in registry().entries()})
    versions = {"python": platform.python_version()}
    for name in ["rankagg", *needed, *plugins]:
        with suppress(metadata.PackageNotFoundError, OSError):
            versions[name] = (
                hashlib.sha256(Path(name).read_bytes()).hexdigest()[:16]
                if name.endswith(".py")
                else metadata.version(name)
            )
    return versions
