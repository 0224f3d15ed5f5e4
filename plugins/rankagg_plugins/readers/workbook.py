"""Excel workbooks."""

import datetime
import io
import zipfile
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

import attrs

from rankagg_core import Collector, Reader, Source
from rankagg_plugins.readers._sheet_xml import SheetScan, scan_sheets

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_UNPACKED_BYTES = 2**29
_MOST_CELLS = 20_000_000
# Under a format such as h:mm, 30 hours are a moment early in 1900, and no real date.
_DAY_ZERO, _NO_DURATION = datetime.datetime(1899, 12, 31), datetime.datetime(1900, 2, 28)
# What zipfile and the XML parser raise for a broken archive.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    SyntaxError,
    OverflowError,
)


@attrs.frozen
class Workbook(Reader):
    """A sheet of an Excel workbook (.xlsx). Needs the `excel` extra."""

    name = "xlsx"
    extensions = (".xlsx", ".xlsm")

    def recognises(self, source: Source) -> bool:
        return source.data.startswith((_ZIP, _OLD_OFFICE))

    def read(self, source: Source, found: Collector) -> None:
        from python_calamine import CalamineError, CalamineWorkbook

        try:
            scans = _scanned(source)
            book = CalamineWorkbook.from_filelike(io.BytesIO(source.unpacked.data))
            name = _chosen_sheet(source, scans, found)
            found.add_table(_rows(source, book, name, scans[name]), unit="row")
        except BaseException as error:
            # A panic in calamine's Rust code is no Exception, and its class cannot be imported.
            panic = type(error).__name__ == "PanicException"
            if not (panic or isinstance(error, (CalamineError, *_DAMAGE))):
                raise
            raise source.error(
                "this is no .xlsx workbook, or it is damaged or has a password. "
                "Save it again as .xlsx or CSV."
            ) from None
        if hidden := scans[name].out_of_view:
            found.note(
                f"hidden rows and columns are read too, such as {hidden}. To leave them out, use "
                "--where or --skip-column, or delete them."
            )
        if doubtful := scans[name].doubtful:
            found.note(
                f"the formula in cell {doubtful} has the value 0, which may never have been "
                "calculated. To be sure, open the workbook in a spreadsheet and save it."
            )


def _scanned(source: Source) -> dict[str, SheetScan]:
    with zipfile.ZipFile(io.BytesIO(source.unpacked.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise source.error(
                f"unpacked, it is past the limit of {_MOST_UNPACKED_BYTES // 2**20} MiB. "
                "Save the sheet as CSV."
            )
        return scan_sheets(archive)


def _chosen_sheet(source: Source, scans: dict[str, SheetScan], found: Collector) -> str:
    """The sheet that the user named, or else the first in view that holds a table."""
    names = ", ".join(map(repr, scans))
    if source.sheet is not None:
        choices = {str(number): name for number, name in enumerate(scans, 1)}
        choices |= {name.strip().casefold(): name for name in scans}
        if (chosen := choices.get(source.sheet.strip().casefold())) is None:
            raise source.error(f"it has no sheet {source.sheet!r}. Choose from: {names}.")
        return chosen
    filled = [name for name, scan in scans.items() if scan.rows and not scan.hidden]
    if not filled:
        raise source.error("every sheet is empty or hidden. Add the rankings, or set --sheet.")
    chosen = next((name for name in filled if min(scans[name].spread) > 1), filled[0])
    if len(filled) > 1:
        found.note(f"read the sheet {chosen!r}. --sheet chooses from: {names}.")
    return chosen


def _rows(
    source: Source, book: "CalamineWorkbook", name: str, scan: SheetScan
) -> Iterator[tuple[int, list[str]]]:
    if scan.rows * scan.columns > _MOST_CELLS:
        raise source.error(
            f"the sheet {name!r} reaches over {scan.rows:,} rows and {scan.columns:,} columns, "
            f"past the limit of {_MOST_CELLS:,} cells. Delete stray cells, or save it as CSV."
        )
    if scan.uncomputed:
        raise source.error(
            "the formula was never calculated, so it has no saved value. Open the workbook in a "
            "spreadsheet, let it recalculate, and save it.",
            f"cell {scan.uncomputed}",
        )
    if scan.impossible:
        raise source.error(
            "the number is far outside the range of dates and times. Format it as a number.",
            f"cell {scan.impossible}",
        )
    sheet = book.get_sheet_by_name(name)
    rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), error in scan.errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = error
    # A class or voter that is merged down several rows belongs to each of them.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in rows[top + 1 : bottom + 1]:
            cells[left : left + 1] = rows[top][left : left + 1]
    return enumerate(rows, 1)


def _text(cell: object) -> str:
    """A number as Excel shows it, to 15 digits, so that 0.1 + 0.2 ties with 0.3."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell < _NO_DURATION:
        cell -= _DAY_ZERO
    if isinstance(cell, datetime.timedelta) and cell.days >= 0:
        minutes, seconds = divmod(cell.days * 86_400 + cell.seconds, 60)
        fraction = f".{cell.microseconds:06}" * bool(cell.microseconds)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}{fraction}"
    return str(cell)
