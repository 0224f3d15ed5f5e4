import io
import subprocess
import sys

import pytest

from rankagg_core import InputError, Result, aggregate, bootstrap, plots, rank_ranges, score
from rankagg_core._report.drawing import fitted
from reporting import AWKWARD, awkward_profile, record
from support import random_profile

PANEL = {"x": [list("abc")] * 3, "y": [list("cba")]}


def marks(figure):
    """The x values of each labelled series."""
    return {line.get_label(): list(line.get_xdata()) for line in figure.axes[0].lines}


def rows(figure):
    return [label.get_text() for label in figure.axes[0].get_yticklabels()]


def test_class_costs_shows_three_costs_for_each_class_worst_first():
    figure = plots.class_costs(PANEL, score(PANEL, list("bac")))
    assert rows(figure) == ["y", "x"]
    assert marks(figure) == {
        "this ranking": [2, 1],
        "pooled consensus": [3, 0],
        "best alone": [0, 0],
        "worst cost": [2, 2],
    }


def test_positions_colours_the_move_that_each_class_wants():
    figure = plots.positions(PANEL, score(PANEL, list("bac")))
    assert rows(figure) == ["b", "a", "c"]
    assert figure.axes[0].images[0].get_array().tolist() == [[-1, -1], [-1, 1], [2, 0]]


def test_contested_items_leaves_out_what_all_agree_on():
    figure = plots.contested_items(PANEL, score(PANEL, list("bac")))
    assert rows(figure) == ["a", "c"]
    assert marks(figure) == {"this ranking": [2, 3]}
    circles = figure.axes[0].collections[-1]
    assert circles.get_offsets().tolist() == [[1, 0], [3, 0], [1, 1], [3, 1]]


def test_pipelines_shows_the_best_bound():
    figure = plots.pipelines([aggregate(PANEL), score(PANEL, list("abc"))])
    assert rows(figure) == ["auto", "a given ranking"]
    assert list(marks(figure).values()) == [[2, 3], [1.5, 1.5], [2, 2]]
    with pytest.raises(InputError, match="at least one"):
        plots.pipelines([])


def test_avoidable_costs_plots_one_run():
    jobs = [record("a", [4.0], run=1), record("b", [3.0], run=1), record("c", [1.0])]
    figure = plots.avoidable_costs(jobs, run=1)
    assert (rows(figure), marks(figure)["mean"]) == (["b", "a"], [0, 25])
    with pytest.raises(InputError, match="run = 2"):
        plots.avoidable_costs(jobs, run=2)


def test_of_many_classes_the_worst_off_are_shown_and_that_is_said():
    profile = random_profile(0, items=8, classes=300, rankings=1)
    result = score(profile, profile.items)
    figure = plots.class_costs(profile, result, time_limit=0)
    assert marks(figure)["this ranking"] == sorted(each.cost for each in result.classes)[:-51:-1]
    assert "50 worst off of 300" in figure.axes[0].get_xlabel()


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("plot", [plots.class_costs, plots.positions, plots.contested_items])
def test_labels_are_never_read_as_mathematics(plot):
    import matplotlib

    profile, stream = awkward_profile(), io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plot(profile, score(profile, AWKWARD)).savefig(stream, format="svg")
    assert ">$x_1$</text>" in stream.getvalue()


@pytest.mark.filterwarnings("error")
def test_a_letter_that_the_usual_font_lacks_comes_from_another():
    # matplotlib ships the STIX fonts, which have this letter, and DejaVu Sans, which does not.
    panel = {"x": [["Ⓐ", "b"]], "y": [["b", "Ⓐ"]]}
    figure = plots.contested_items(panel, score(panel, ["Ⓐ", "b"]))
    figure.savefig(io.BytesIO(), format="png")
    assert len(figure.axes[0].get_yticklabels()[0].get_fontfamily()) == 3


def test_long_labels_wrap_and_keep_their_ends():
    assert fitted(AWKWARD[-1]).replace("\n", " ") == AWKWARD[-1]
    assert fitted("東" * 20, columns=20) == "東" * 10 + "\n" + "東" * 10
    assert fitted("start" + "x" * 500 + "end", columns=11, lines=1) == "start…xxend"


def test_pyplot_is_never_loaded(tmp_path):
    code = """
import sys
from rankagg_core import plots
from rankagg_core import score
panel = {"x": [["a", "b"]], "y": [["b", "a"]]}
plots.positions(panel, score(panel, ["a", "b"])).savefig(sys.argv[1])
sys.exit("matplotlib.pyplot" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code, tmp_path / "plot.png"]).returncode == 0


def test_the_trade_off_marks_the_result():
    panel = {"x": [list("abc")], "y": [list("abc")], "z": [list("cba")]}
    curve, own = plots.trade_off(panel, score(panel, list("cba"))).axes[0].lines
    assert curve.get_xydata().ravel().tolist() == pytest.approx([4 / 3, 2, 1, 3])
    assert own.get_xydata().tolist() == [[2, 3]]


def test_places_shows_ranges_and_samples_also_of_a_saved_result():
    votes = [list("abc"), list("bac")]
    result = bootstrap(votes, rank_ranges(votes), samples=20)
    samples, ranges = plots.places(result).axes[0].collections
    assert len(samples.get_paths()) == 5
    ends = [segment[:, 0].round().tolist() for segment in ranges.get_segments()]
    assert ends == [[1, 2], [1, 2], [3, 3]]
    intervals, _ = plots.places(Result.from_dict(result.to_dict())).axes[0].collections
    assert [segment[:, 0].round().tolist() for segment in intervals.get_segments()] == ends
    with pytest.raises(InputError, match="rank_ranges or bootstrap"):
        plots.places(aggregate(votes))
