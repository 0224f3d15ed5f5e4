"""Plugins as users meet them: installed, in a file, or in a notebook."""

import json
import subprocess
import sys

import attrs
import pytest

from rankagg_core import (
    Distance,
    InputError,
    PluginError,
    Ranking,
    Solution,
    Solver,
    aggregate,
    disable,
    hookimpl,
    register,
)
from support import MTDNA, cli

pytestmark = pytest.mark.usefixtures("fresh_registry")

VOTES = [["a", "b", "c"], ["a", "c", "b"]]
IMPORTS = "import attrs\nfrom rankagg_core import *\n"
BACKWARDS = (
    IMPORTS
    + '''
class Backwards(Solver):
    """The items, last first."""

    name = "backwards"

    def solve(self, problem, context):
        return Solution(ranking=Ranking(range(len(problem.profile.items), 0, -1)))
'''
)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lay out a package with one entry point, as pip would."""
    modules = []

    def lay_out(package, code, plugin=None):
        modules.append(module := package.replace("-", "_"))
        (tmp_path / f"{module}.py").write_text(code)
        (info := tmp_path / f"{module}-1.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[rankagg]\n{plugin or module} = {module}\n")
        monkeypatch.syspath_prepend(tmp_path)

    yield lay_out
    for module in modules:
        sys.modules.pop(module, None)


@pytest.fixture
def plugin_file(tmp_path):
    def write(code):
        (path := tmp_path / "mine.py").write_text(code)
        return path

    return write


def listed(*arguments):
    return {entry["name"]: entry for entry in json.loads(cli("list", "--json", *arguments).stdout)}


def test_an_installed_plugin_works_by_name_and_is_listed_with_its_package(install):
    install("their-rules", BACKWARDS)
    assert aggregate(VOTES, pipeline="backwards").order == ["c", "b", "a"]
    entry = listed("solvers")["backwards"]
    assert (entry["package"], entry["summary"]) == ("their-rules", "The items, last first.")


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("import not_installed", "No module named 'not_installed' (faulty.py, line 1)"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("", "It provides nothing"),
        (IMPORTS + "class A(Solver):\n name = 'a'", "A must define solve"),
        (BACKWARDS.replace('name = "backwards"', ""), "Backwards needs a name"),
        (BACKWARDS.replace('"backwards"', '"a+b"'), "Backwards needs a name"),
        (BACKWARDS + "    aliases = 'back'", "must be a tuple of names"),
        (BACKWARDS + "    k: 'Lost' = 1\nBackwards = attrs.frozen(Backwards)", "Lost"),
        (BACKWARDS + "def rankagg_pipelines(): ...", "Mark rankagg_pipelines with @hookimpl"),
        (BACKWARDS + "@hookimpl\ndef rankagg_solver(): ...", "unknown hook 'rankagg_solver'"),
        (BACKWARDS + "@hookimpl\ndef rankagg_solvers(): return Backwards", "a list of classes"),
        (BACKWARDS + "@hookimpl\ndef rankagg_solvers(): return [Backwards()]", "must be a class"),
        (BACKWARDS + "@hookimpl\ndef rankagg_rounders(): return [Backwards]", "from Rounder"),
        (BACKWARDS + "@hookimpl\ndef rankagg_pipelines(): return ['a']", "must return a dict"),
        (BACKWARDS + "@hookimpl\ndef rankagg_progress(other): ...", "rankagg_progress"),
    ],
)
def test_a_plugin_that_fails_to_load_is_reported_and_the_rest_works(install, code, reason):
    install("faulty", code, plugin="a-fault")
    result = cli("list", "solver")
    assert "The plugin 'a-fault' (from faulty) did not load" in result.stderr
    assert reason in result.stderr
    assert "borda" in result.stdout
    assert "backwards" not in result.stdout
    assert aggregate(VOTES, pipeline="borda").order == ["a", "b", "c"]


@pytest.mark.parametrize("name", ["a-fault", "faulty"])
def test_a_disabled_plugin_is_never_imported(install, name):
    install("faulty", "1 / 0", plugin="a-fault")
    result = cli("list", "--disable-plugin", name)
    assert (result.exit_code, result.stderr) == (0, "")


def test_the_environment_disables_plugins(monkeypatch):
    monkeypatch.setenv("RANKAGG_DISABLE_PLUGINS", "absent, rankagg-rules")
    assert {"borda", "kemeny"} & set(listed()) == {"kemeny"}


@pytest.mark.parametrize(
    ("name", "message"), [("rankagg-rule", "Did you mean"), ("borda", "Turn off rankagg-rules")]
)
def test_disabling_what_is_no_plugin(name, message):
    with pytest.raises(InputError, match=message):
        disable(name)


@pytest.mark.parametrize(("second_plugin", "handle"), [("theirs", "theirs"), ("same", "two")])
def test_a_clash_is_an_error_until_one_is_turned_off(install, second_plugin, handle):
    install("one", BACKWARDS, plugin="same")
    install("two", BACKWARDS, plugin=second_plugin)
    with pytest.raises(InputError, match="claimed by the plugins") as clash:
        aggregate(VOTES, pipeline="backwards")
    assert all(f"(from {package})" in str(clash.value) for package in ("one", "two"))
    assert "claimed by the plugins" in cli("list").stderr
    assert aggregate(VOTES, pipeline="borda").order == ["a", "b", "c"]
    disable(handle)
    assert aggregate(VOTES, pipeline="backwards").order == ["c", "b", "a"]


@pytest.mark.parametrize("name", ["borda", "pivot", "mmkt-conv"])
def test_a_built_in_is_never_replaced_silently(plugin_file, name):
    register(plugin_file(BACKWARDS.replace("backwards", name)))
    with pytest.raises(InputError, match="--disable-plugin mine"):
        aggregate(VOTES, pipeline=name)


def test_a_subclass_that_keeps_its_parents_name(plugin_file):
    register(plugin_file(BACKWARDS + "class Child(Backwards): ..."))
    with pytest.raises(InputError, match="uses the name 'backwards' twice"):
        aggregate(VOTES, pipeline="backwards")


def test_a_module_may_hold_a_nameless_base(plugin_file):
    base = BACKWARDS.replace('name = "backwards"', "")
    register(plugin_file(base + "class Child(Backwards):\n name = 'child'"))
    assert aggregate(VOTES, pipeline="child").order == ["c", "b", "a"]


def test_a_file_on_the_command_line(plugin_file):
    path = plugin_file(BACKWARDS)
    result = cli("solve", MTDNA, "--pipeline", "backwards", "--plugin", path, "--json")
    assert json.loads(result.stdout)["pipeline"] == "backwards"
    assert cli("check", "mine", "--plugin", path).exit_code == 0


@pytest.mark.parametrize("installed", [True, False])
def test_a_plugin_that_also_calls_register(install, plugin_file, installed):
    code = BACKWARDS + "register(Backwards)"
    install("eager", code) if installed else register(plugin_file(code))
    result = cli("list", "solver")
    assert (result.stdout.count("backwards"), result.stderr) == (1, "")
    assert aggregate(VOTES, pipeline="backwards").order == ["c", "b", "a"]


def test_an_edited_file_replaces_its_earlier_self(plugin_file):
    register(plugin_file(BACKWARDS))
    register(plugin_file(BACKWARDS.replace("backwards", "sdrawkcab")))
    assert {"backwards", "sdrawkcab"} & set(listed()) == {"sdrawkcab"}


def test_a_file_that_is_missing_or_crashes(plugin_file):
    missing = cli("list", "--plugin", "absent.py")
    assert (missing.exit_code, "no Python file absent.py" in missing.stderr) == (2, True)
    crashing = cli("list", "--plugin", plugin_file("\n1 / 0"))
    assert (crashing.exit_code, "(mine.py, line 2)" in crashing.stderr) == (1, True)


def test_a_notebook_cell_can_run_twice():
    for scale in (1, 10):

        @register
        @attrs.frozen
        class Winner(Distance):
            name = "winner"
            cost: float = scale

            def between(self, candidate, given):
                return self.cost * (candidate.order[0] != given.order[0])

    split = [["a", "b"], ["b", "a"]]
    assert aggregate(split, distance="winner", pipeline="borda").objective == 5
    assert aggregate(split, distance="winner:cost=4", pipeline="borda").objective == 2
    assert aggregate(split, distance=Winner(6), pipeline="borda").distance == "winner:cost=6"


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda: Solution(ranking=[0, 1, 2]), "a list"),
        (lambda: Solution(ranking=Ranking([1, 2])), "must rank all 3"),
        (lambda: Solution(ranking=Ranking([1, 1, 2])), "with ties"),
        (lambda: Solution(ranking=Ranking.from_order([0, 0, 1])), "each item number"),
        (lambda: Solution(ranking=Ranking([1, 2, 3]), bound=0.75), "a ranking costs 0.5"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_false_answer_is_an_error_that_names_the_plugin(answer, message):
    @register
    class Careless(Solver):
        name = "careless"

        def solve(self, problem, context):
            return answer()

    with pytest.raises(PluginError, match=f"careless.*{message}"):
        aggregate(VOTES, pipeline="careless")


@attrs.frozen(eq=False)
class Watcher:
    action: object

    @hookimpl
    def rankagg_progress(self, progress):
        self.action(progress)


def test_a_hook_watches_progress_until_it_is_disabled():
    seen = []
    register(Watcher(seen.append))
    aggregate(VOTES, pipeline="pool+borda")
    disable("Watcher")
    aggregate(VOTES, pipeline="copeland")
    assert [progress.activity for progress in seen] == ["pool", "borda"]


def test_a_watcher_that_crashes_is_named():
    register(Watcher(lambda progress: 1 / 0))
    with pytest.raises(PluginError, match=r"'Watcher'.*ZeroDivisionError"):
        aggregate(VOTES, pipeline="borda")


@pytest.mark.parametrize("arguments", [["list"], ["check", "uniform"]])
def test_listing_and_checking_load_no_heavy_or_test_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "rankagg_core", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"numba", "pyomo", "scipy", "pytest", "hypothesis", "matplotlib"}


@pytest.mark.filterwarnings("error")
def test_a_wrapper_that_passes_things_through_sees_them_and_changes_nothing():
    seen = []

    class Watcher:
        @hookimpl(wrapper=True)
        def rankagg_pipelines(self):
            seen.extend((results := (yield))[0])
            return results

        @hookimpl(hookwrapper=True)
        def rankagg_distances(self):
            seen.extend(each.name for each in (yield).get_result()[0])

    register(Watcher())
    assert aggregate(VOTES, pipeline="pick-opt-perm").objective == 0.5
    assert {"pick-opt-perm", "kemeny"} <= set(seen)


@pytest.mark.parametrize(
    ("change", "warning"), [(lambda r: r[0].clear(), "no effect"), (lambda r: 1 / 0, "failed with")]
)
def test_a_wrapper_that_does_more_gets_a_warning(change, warning):
    class Meddler:
        @hookimpl(wrapper=True)
        def rankagg_pipelines(self):
            change(results := (yield))
            return results

    register(Meddler())
    with pytest.warns(UserWarning, match=f"Meddler.*{warning}"):
        assert aggregate(VOTES, pipeline="pick-opt-perm").objective == 0.5
