import itertools
from pathlib import Path

import pytest

from rankagg_core import aggregate, read, run_config
from run_support import GRID, answers, save
from support import cli, optimum

RUN = '\n[[run]]\npipelines = ["pick-best"]\n'


def test_every_run_meets_every_point_of_the_grid():
    text = GRID.replace("items = 6", "items = [4, 6]") + RUN
    found = [
        (r["options"]["items"], r["options"]["phi1"], r["repeat"], (r["distance"], r["pipeline"]))
        for r in run_config(save(text), "out")
        if len(r["ranking"]) == r["options"]["items"]
    ]
    runs = [("kendall", "pick-random"), ("kendall", "pick-best"), ("kemeny", "pick-best")]
    assert found == list(itertools.product([4, 6], [0.5, 1.0], range(3), runs))


def test_the_pipelines_of_a_repeat_share_an_instance_and_repeats_differ():
    records = run_config(save(GRID), "out")
    random, best = ([r["fingerprint"] for r in records[start::2]] for start in (0, 1))
    assert random == best
    assert len(set(best)) == 6
    assert len({record["seed"] for record in records}) == 12


def test_a_job_does_not_depend_on_the_jobs_around_it():
    alone = run_config(save(GRID), "a")
    crowded = GRID.replace("repeats = 3", "repeats = 4").replace("[0.5, 1.0]", "[1.0, 0.2, 0.5]")
    crowded = crowded.replace("[[data]]", '[[data]]\ngenerator = "uniform"\n[[data]]')
    crowded = crowded.replace('"pick-random", "pick-best"', '"pick-best", "pick-random"')
    assert set(answers(alone)) < set(answers(run_config(save(crowded), "b")))


def test_the_seed_changes_the_instances():
    first = run_config(save(GRID), "a")
    second = run_config(save(GRID.replace("seed = 3", "seed = 4")), "b")
    assert not {r["fingerprint"] for r in first} & {r["fingerprint"] for r in second}


def test_names_and_seeds_stay_as_saved_runs_have_them():
    record = run_config(save(GRID), "out")[0]
    assert record["job"] == "5ccb5f84ace2cbfa"
    assert (record["seed"], record["data_seed"]) == (98881344663512, 77681655710653)


def test_generate_writes_the_instance_of_a_job():
    record = run_config(save(GRID.replace("pick-best", "exact")), "out")[-1]
    spec = "two-level-mallows:items=6,rankings=4,phi1=1"
    assert cli("generate", spec, "--seed", record["data_seed"], "--output=x.txt").exit_code == 0
    assert record["objective"] == pytest.approx(optimum(read("x.txt")))


def test_files_start_at_the_config_and_take_input_options():
    save("voter,a,b,c\nann,9,5,1\nbo,1,5,9\ncy,5,9,1\n", "study/panel.csv")
    text = """[[data]]
        files = ["panel.csv"]
        layout = "voters"
        values = "scores"
        group = { staff = ["ann"], guests = ["bo", "cy"] }
        weights = { staff = 5 }"""
    [record] = run_config(save(text + RUN, "study/config.toml"), "out")
    expected = aggregate(
        {"staff": [list("abc")], "guests": [list("cba"), list("bac")]},
        weights={"staff": 5},
        pipeline="pick-best",
    ).to_dict()
    assert (record["data"], record["ranking"]) == ("panel", [["a"], ["b"], ["c"]])
    assert record["classes"] == expected["classes"]


def test_a_glob_gives_a_problem_for_each_file_and_passes_over_the_output():
    save("x: a > b\n", "study/one.txt")
    save("y: d > c\n", "study/deep/two.txt")
    config = save('[[data]]\nglob = "study/**/*"\nweights = { y = 2 }' + RUN)
    for _ in range(2):
        records = run_config(config, "study/out")
        assert [(r["options"], r["ranking"], r["classes"][0]["weight"]) for r in records] == [
            ({"file": "study/deep/two.txt"}, [["d"], ["c"]], 2),
            ({"file": "study/one.txt"}, [["a"], ["b"]], 1),
        ]


def test_a_split_gives_a_problem_for_each_value():
    Path("hits.csv").write_text(
        "query,voter,item,rank\ncats,e,a,1\ncats,e,b,2\ndogs,e,c,2\ndogs,e,d,1\n"
    )
    records = run_config(save('[[data]]\nfiles = "hits.csv"\nsplit = "query"' + RUN), "out")
    assert [(record["options"], record["ranking"]) for record in records] == [
        ({"query": "cats"}, [["a"], ["b"]]),
        ({"query": "dogs"}, [["d"], ["c"]]),
    ]


def test_the_terminal_averages_over_many_problems_and_the_summary_keeps_each():
    rows = [
        f"q{query},e,{item},{rank}" for query in range(101) for rank, item in enumerate("ab", 1)
    ]
    save("\n".join(["query,voter,item,rank", *rows]), "hits.csv")
    result = cli("run", save('[[data]]\nfiles = "hits.csv"\nsplit = "query"' + RUN), "--out=out")
    assert result.stdout.strip().splitlines()[-1].split()[:3] == ["hits", "pick-best", "101"]
    assert len(Path("out/summary.csv").read_text().splitlines()) == 102
