"""Shared by the tests of reading and writing. All data here is invented."""

import contextlib
import io
import tempfile
from pathlib import Path

import openpyxl
import pytest

from rankagg_core import InputError, read

INPUTS = Path(__file__).parent / "data" / "inputs"


def spelled(profile):
    """Each class's rankings as text, such as `a > b = c`, with repeats, in a fixed order."""
    classes = {}
    for k, row, count in zip(profile.row_classes, profile.positions, profile.counts, strict=True):
        pairs = list(zip(row.tolist(), profile.items, strict=True))
        places = sorted({place for place, _ in pairs if place == place})
        order = " > ".join(" = ".join(sorted(i for p, i in pairs if p == at)) for at in places)
        classes.setdefault(profile.class_names[k], []).extend([order] * int(count))
    return {name: sorted(orders) for name, orders in classes.items()}


def read_as(content, name="vote.csv", **options):
    """Read text or bytes as the content of a file."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(name, **options)


def refusal(content, name="vote.csv", **options):
    """The message that the content is refused with."""
    with pytest.raises(InputError) as caught:
        read_as(content, name, **options)
    return str(caught.value)


def notes(profile):
    return "\n".join(profile.notes)


def workbook(sheets, edit=lambda book: None):
    """The bytes of an xlsx file with these rows, by sheet name."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(stream := io.BytesIO())
    return stream.getvalue()
