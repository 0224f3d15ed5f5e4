import pytest

from inputs import read_as, refusal, spelled
from rankagg_core import read, score, write

TABLE = "| voter | a | b |\n|:--|:-:|--:|\n| x | 1 | 2 |\n"
OTHER = "voter | b | a\n- | - | -\ny | 1 | 2\n"


@pytest.mark.parametrize("name", ["README.md", "download"])
def test_a_table_in_a_page(name):
    page = f"# Vote\n\n> A quote, with | a bar\n\n## Result\nWe asked.\n{TABLE}\nThanks, all.\n"
    assert spelled(read_as(page, name)) == {"all": ["a > b"]}


@pytest.mark.parametrize(
    ("cell", "label"),
    [
        ("**[net-1](https://e.example/a_(b))**", "net-1"),
        (r"`a*b` \| c", "a*b | c"),
        ("net_v2_big", "net_v2_big"),
        ('<a href="x"><b>A&amp;B</b></a><br>large', "A&B large"),
        ("![logo](l.png) net <unk>", "net <unk>"),
        ("![logo](l.png)", "logo"),
    ],
)
def test_a_cell_is_the_text_that_it_shows(cell, label):
    page = f"| item | score |\n|-|-|\n| {cell} | <u>*9*</u><sub>(+1)</sub> |\n| z | 8<sup>1</sup> |"
    assert spelled(read_as(page, "v.md")) == {"all": [f"{label} > z"]}


def test_several_tables_are_a_question_that_sheet_answers():
    page = f"## May\n{TABLE}\n## June\n\n{OTHER}"
    assert "--sheet 2  # line 8: 'June', 'voter | b | a'" in refusal(page, "v.md")
    assert "no table 'July'" in refusal(page, "v.md", sheet="July")
    for sheet in (2, "june"):
        assert spelled(read_as(page, "v.md", sheet=sheet)) == {"all": ["b > a"]}


@pytest.mark.parametrize("gap", ["\n", "|---|---|---|\n", "<!-- | w | 1 | 2 | -->\n"])
@pytest.mark.parametrize("row", ["| y | 2 | 1 |", "y | 2 | 1"])
def test_no_row_is_lost_after_a_gap(gap, row):
    assert spelled(read_as(f"{TABLE}{gap}{row}", "v.md")) == {"all": ["a > b", "b > a"]}


@pytest.mark.parametrize(
    ("rest", "part"),
    [
        ("| y | 2 | 1 | 3 |", "line 4: this row has 4 cells"),
        ("More\n| y | 2 | 1 |", "line 5: text parts this row"),
        (f"| {'[' * 5000} | 2 | 1 |", "line 4: a cell with markup is past the limit"),
    ],
    ids=["wide", "parted", "long"],
)
def test_a_faulty_row_is_named(rest, part):
    assert part in refusal(TABLE + rest, "v.md")


def test_colours_for_the_terminal_are_no_cells():
    coloured = TABLE.replace("| voter | a | b |", "\x1b[1;32m| voter | a | b |\x1b[0m")
    assert spelled(read_as(coloured, "v.md")) == {"all": ["a > b"]}


def test_a_row_of_dashes_makes_no_markdown_of_a_table_with_bars():
    assert spelled(read_as("voter|a|b\nx|1|2\n-|-|-\ny|2|1", "v.txt")) == {
        "all": ["a > b", "b > a"]
    }


def test_a_page_with_no_table_may_hold_typed_rankings():
    assert spelled(read_as("# Vote\nb > a\n", "v.md")) == {"all": ["b > a"]}
    assert "it has no table" in refusal("b > a\n", "v.md", format="markdown")


def test_a_written_result_reads_back(tmp_path):
    labels = ["a|b", "*x* _y_", "<b>&amp;", "[l](u) `c`", "é\\"]
    write(score([labels], labels), tmp_path / "r.md")
    assert spelled(read(tmp_path / "r.md")) == {"all": [" > ".join(labels)]}
