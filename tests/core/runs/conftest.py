import sys

import pytest

from run_support import PLUGIN


@pytest.fixture(autouse=True)
def _in_a_fresh_folder(tmp_path, monkeypatch, fresh_registry):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "probe.py").write_text(PLUGIN)


@pytest.fixture(autouse=True)
def _without_the_report_extra(request, monkeypatch):
    """Drawing the page takes most of a small run's time."""
    if "with_page" not in request.fixturenames:
        monkeypatch.setitem(sys.modules, "jinja2", None)


@pytest.fixture
def with_page():
    pytest.importorskip("matplotlib")
    pytest.importorskip("jinja2")


@pytest.fixture(autouse=True)
def temporary(tmp_path_factory, monkeypatch):
    """The folder for the temporary files of child processes."""
    monkeypatch.setenv("TMPDIR", str(folder := tmp_path_factory.mktemp("temporary")))
    return folder
