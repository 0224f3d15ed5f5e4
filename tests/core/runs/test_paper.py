import itertools

from rankagg_core import run_config
from run_support import save
from support import ROOT

PAPER = ROOT / "examples" / "paper"


def test_the_mtdna_table():
    records = run_config(PAPER / "mtdna.toml", "out")
    costs = {record["pipeline"]: record["objective"] for record in records}
    assert (costs["auto"], costs["pick-opt-perm"]) == (207, 303)
    assert costs["auto"] <= costs["mmkt-conv"] < costs["faslp-pivot"]


def test_auto_is_at_or_below_every_method_on_a_sample_of_the_mallows_table():
    text = (PAPER / "mallows.toml").read_text().replace("repeats = 100", "repeats = 1")
    records = run_config(save(text), "out")
    assert len(records) == 4 * 18
    for _, jobs in itertools.groupby(records, lambda job: (job["fingerprint"], job["run"])):
        costs = {job["pipeline"]: job["objective"] for job in jobs}
        assert costs.pop("auto") <= min(costs.values()) + 1e-9
