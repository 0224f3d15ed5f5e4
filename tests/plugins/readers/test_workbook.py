import datetime
import io
import sys
import zipfile

import pytest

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
