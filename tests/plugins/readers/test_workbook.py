import datetime
import io
import sys
import zipfile

import pytest
import xlsxwriter

from inputs import notes, read_as, refusal, spelled, workbook
from rankagg_core import InputError, read

VOTE = [["voter", "a", "b"], ["x", 1, 2], ["y", 1.0, "2"]]
OTHER = [["voter", "a", "b"], ["x", 2, 1]]


@pytest.mark.parametrize("name", ["v.xlsx", "download"])
def test_the_first_sheet_with_a_table_is_read_and_named(name):
    profile = read_as(workbook({"About": [["Hello"]], "May": VOTE, "June": OTHER}), name)
    assert spelled(profile) == {"all": ["a > b"] * 2}
    assert "read the sheet 'May'" in notes(profile)


@pytest.mark.parametrize("sheet", ["june", 2])
def test_a_sheet_by_name_or_number(sheet):
    data = workbook({"May": VOTE, "June": OTHER})
    assert spelled(read_as(data, "v.xlsx", sheet=sheet)) == {"all": ["b > a"]}
    assert "'May', 'June'" in refusal(data, "v.xlsx", sheet="July")


def test_a_hidden_sheet_is_passed_over():
    data = workbook(
        {"Old": VOTE, "New": OTHER}, lambda b: setattr(b["Old"], "sheet_state", "hidden")
    )
    assert spelled(read_as(data, "v.xlsx")) == {"all": ["b > a"]}


def test_merged_classes_dates_and_rounding():
    day = datetime.datetime(2026, 1, 2, 9, 30)
    rows = [["Title"], [], ["group", "voter", "when", 2019, "b"]]
    rows += [["x", 1, day, 0.1 + 0.2, 0.3], [None, 2, day, 1.234, 2]]
    data = workbook({"s": rows}, lambda book: book["s"].merge_cells("A4:A5"))
    assert spelled(read_as(data, "v.xlsx", values="scores")) == {"x": ["2019 = b", "b > 2019"]}


@pytest.mark.parametrize(
    ("cell", "part"),
    [("=1+1", "no saved value"), ("#DIV/0!", "#DIV/0!"), (datetime.date(2026, 1, 5), "2026-01-05")],
)
def test_a_cell_with_no_number_is_never_taken_for_blank(cell, part):
    message = refusal(workbook({"s": [*VOTE, ["z", 1, cell]]}), "v.xlsx")
    assert "cell C4" in message
    assert part in message


def written(cells, style=None):
    """As XlsxWriter saves a voter's row for each pair: of numbers, or of formulas and values."""
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        sheet, look = book.add_worksheet(), book.add_format({"num_format": style or "General"})
        sheet.write_row(0, 0, ["voter", "a", "b"])
        for row, pair in enumerate(cells, 1):
            sheet.write(row, 0, f"v{row}")
            for column, cell in enumerate(pair, 1):
                content, *value = cell if isinstance(cell, tuple) else (cell,)
                sheet.write(row, column, content, look, *value)
    return stream.getvalue()


def test_the_zero_of_a_formula_that_was_never_calculated_is_refused():
    data = written([(("=1+1", 2), "=1+2"), (("=2+2", 4), "=2+3")])
    message = refusal(data, "v.xlsx", values="scores")
    assert "cell C2: the formula was never calculated" in message


def test_a_zero_among_calculated_formulas_is_read_with_a_note():
    profile = read_as(written([(1, ("=1-1", 0)), (1, ("=1+1", 2))]), "v.xlsx", values="scores")
    assert spelled(profile) == {"all": ["a > b", "b > a"]}
    assert "cell C2 has the value 0" in notes(profile)


def test_zeros_that_a_spreadsheet_calculated_are_values():
    data = repacked(written([(1, "=1-1")]), edit=lambda x: x.replace(b' fullCalcOnLoad="1"', b""))
    assert spelled(read_as(data, "v.xlsx", values="scores")) == {"all": ["a > b"]}


@pytest.mark.parametrize("style", ["[h]:mm:ss", "h:mm"])
def test_durations_of_more_than_a_day(style):
    profile = read_as(written([(1.25, 0.75), (1.5, 10.1)], style), "v.xlsx", values="ranks")
    assert spelled(profile) == {"all": ["a > b", "b > a"]}


@pytest.mark.parametrize(
    ("style", "days"), [("yyyy-mm-dd", -1e19), ("[h]:mm", -1e19), ("[h]:mm", 1e12), ("h:mm", -0.25)]
)
def test_a_time_out_of_range_is_named_and_nothing_panics(style, days, capfd):
    data = written([(0.5, 0.25), (0.5, days), (0.1, 0.2)], style)
    assert "cell C3" in refusal(data, "v.xlsx", values="ranks")
    assert not capfd.readouterr().err


@pytest.mark.parametrize("style", ['0.0 "days"', "0.0;[Red]-0.0", "0.00E+00"])
def test_negative_numbers_under_other_formats_are_values(style):
    profile = read_as(written([(-1e19, -2)], style), "v.xlsx", values="scores")
    assert spelled(profile) == {"all": ["b > a"]}


def repacked(data, rename=str, edit=bytes):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(new := io.BytesIO(), "w") as to:
        for name in old.namelist():
            to.writestr(rename(name), edit(old.read(name)))
    return new.getvalue()


def test_parts_that_are_named_in_another_case():
    data = repacked(written([(2, 1)]), rename=str.title)
    assert spelled(read_as(data, "v.xlsx")) == {"all": ["b > a"]}


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_loaded():
    data = workbook({"s": VOTE}, lambda book: book["s"].cell(1_000_000, 16_000, "x"))
    assert "stray cells" in refusal(data, "v.xlsx")


def test_the_unpacked_size_is_limited():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "x")
        archive.infolist()[0].file_size = 2**30
    assert "512 MiB" in refusal(stream.getvalue(), "v.xlsx")


@pytest.mark.parametrize(
    "data", [b"voter,a\nx,1", b"\xd0\xcf\x11\xe0 old", workbook({"s": VOTE})[:900]], ids=len
)
def test_what_is_no_workbook(data):
    assert "Save it again as .xlsx or CSV" in refusal(data, "v.xlsx")


def test_the_missing_extra_is_named(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    (tmp_path / "book.xlsx").write_bytes(b"PK")
    with pytest.raises(InputError, match=r"'excel' extra.*pip install python-calamine"):
        read(tmp_path / "book.xlsx")


@pytest.mark.parametrize(
    ("axis", "key", "named"),
    [("row", 3, "row 3"), ("column", "C", "column C"), ("row", 9, None), ("column", "F", None)],
)
def test_hidden_cells_are_read_with_a_note(axis, key, named):
    def hide(book):
        getattr(book["s"], f"{axis}_dimensions")[key].hidden = True

    profile = read_as(workbook({"s": VOTE}, hide), "v.xlsx")
    assert spelled(profile) == {"all": ["a > b"] * 2}
    assert f"such as {named}." in notes(profile) if named else "hidden" not in notes(profile)
