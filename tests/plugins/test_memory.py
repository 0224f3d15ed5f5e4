import psutil
import pytest

from rankagg_core import InputError
from rankagg_plugins import _memory
from rankagg_plugins._memory import memory_budget
from run_support import child

UNDER_ULIMIT = """
import resource, psutil
from rankagg_core import aggregate
from support import random_profile

aggregate(random_profile(0, 5, 2, 1))
limit = psutil.Process().memory_info().vms + 500_000_000
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
print(aggregate(random_profile(0, 3000, 8, 1), time_limit=0.5).status)
aggregate(random_profile(0, 3000, 8, 1), pipeline="prox")
"""


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.delenv("RANKAGG_MEMORY_GB", raising=False)
    monkeypatch.setattr(_memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(_memory, "_GROUPS", tmp_path)
    _memory._shared_memory.cache_clear()
    yield tmp_path
    _memory._shared_memory.cache_clear()


@pytest.mark.parametrize(
    ("own", "limits"),
    [
        ("0::/", {"memory.max": "6000"}),
        ("0::/a.slice/job/step", {"a.slice/job/memory.max": "6000", "a.slice/memory.max": "max"}),
        ("0::/job", {"job/memory.high": "6000", "job/memory.max": "7000", "b/memory.max": "1"}),
        ("5:cpu:/b\n4:memory:/slurm/job/0", {"memory/slurm/job/memory.limit_in_bytes": "6000"}),
        ("4:memory:/docker/hidden", {"memory/memory.limit_in_bytes": "6000"}),
    ],
)
def test_the_tightest_control_group_counts(files, own, limits):
    for name, text in {"own": own, **limits}.items():
        (files / name).parent.mkdir(parents=True, exist_ok=True)
        (files / name).write_text(text + "\n")
    assert memory_budget() == 3000


def test_jobs_share_the_machine_unless_the_budget_is_set(files, monkeypatch):
    monkeypatch.setenv("RANKAGG_JOBS_AT_ONCE", "4")
    assert memory_budget() == psutil.virtual_memory().total / 8
    monkeypatch.setenv("RANKAGG_MEMORY_GB", "3")
    assert memory_budget() == 3e9
    monkeypatch.setenv("RANKAGG_MEMORY_GB", "3 GB")
    with pytest.raises(InputError, match="number of gigabytes"):
        memory_budget()


@pytest.mark.skipif(not psutil.LINUX, reason="only Linux enforces it")
def test_a_ulimit_gets_a_lean_method_or_a_refusal(request):
    with child("-c", UNDER_ULIMIT, cwd=request.config.rootpath / "tests") as program:
        stdout, stderr = program.communicate()
    assert stdout == "feasible\n"
    assert "InputError: prox on 3,000 items in 8 classes needs about" in stderr
