"""Atomic writes."""

import os
import uuid
from pathlib import Path

from rankagg_core._support.errors import InputError


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse an output path that cannot work, so that no solving is lost on it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target} is a folder. Give the name of a file to write.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {target}: create the folder {target.parent} first.")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"Cannot write {target}: its folder is read-only. Choose another.")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write bytes or UTF-8 text, so that the file holds its old content or all of the new."""
    check_writable(path)
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another path.") from error
    finally:
        draft.unlink(missing_ok=True)
