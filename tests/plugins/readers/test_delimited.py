import csv
import io

import pytest

from inputs import read_as, spelled


@pytest.mark.parametrize("name", ["v.csv", "v.txt"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("separator", ",;\t|")
def test_any_separator_with_the_others_inside_cells(separator, quoting, name):
    rows = [["voter", "a, b, c", "d; e", 'f "g"'], ["Lee, K", "1,5", "1,5", 3], ["x|y", 3, 2, 1]]
    csv.writer(stream := io.StringIO(), delimiter=separator, quoting=quoting).writerows(rows)
    assert spelled(read_as(stream.getvalue(), name)) == {
        "all": ['a, b, c = d; e > f "g"', 'f "g" > d; e > a, b, c']
    }


def test_spaces_around_cells_and_quotes():
    assert spelled(read_as(' voter , "a, b" , "c" \n x , 2 , 1 \n')) == {"all": ["c > a, b"]}


def test_columns_lined_up_with_spaces():
    assert spelled(read_as("voter  a  b\n  x    2  1 \n", "v.txt")) == {"all": ["b > a"]}


def test_a_separator_can_be_named():
    assert spelled(read_as("a/b\n2/1", format="csv:separator=/")) == {"all": ["b > a"]}


def test_typed_rankings_in_a_csv_file():
    assert spelled(read_as("a > b = c\nb > a > c")) == {"all": ["a > b = c", "b > a > c"]}
