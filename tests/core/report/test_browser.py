"""The pages as Chromium lays them out."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from rankagg_core import aggregate
from rankagg_core._report.result_page import write_report
from rankagg_core._report.run_page import write_run_report
from reporting import AWKWARD, awkward_profile, failure, record
from support import random_profile

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--allow-file-access-from-files",
    "--dump-dom",
]

# The pages forbid scripts, so another page looks at them through frames: a phone's and a desk's.
INSPECTOR = """<!DOCTYPE html><meta charset="utf-8">
<iframe src="page.html" width="380"></iframe><iframe src="page.html" width="1100"></iframe>
<pre></pre><script>
onload = () => {
  const pages = [...document.querySelectorAll("iframe")].map(frame => frame.contentDocument);
  const all = selector => [...pages[1].querySelectorAll(selector)];
  const height = pages[1].documentElement.scrollHeight;
  pages.forEach(page => page.querySelectorAll("details").forEach(part => part.open = true));
  document.querySelector("pre").textContent = JSON.stringify({
    height,
    overflow: pages.map(({documentElement: root}) => root.scrollWidth - root.clientWidth),
    labels: all("bdi").map(label => label.innerText),
    scripts: all("script").length,
    outside: all("[src], [href]").map(each => each.getAttribute("src") || each.getAttribute("href"))
      .filter(to => !to.startsWith("data:") && !pages[1].getElementById(to.slice(1))),
    images: all("img").map(image => image.naturalWidth > 0 && image.alt.length > 0),
  });
};
</script>"""


@pytest.fixture
def inspect(tmp_path):
    """Open tmp_path/page.html, check what must hold of every page, and return what was seen."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")

    def look():
        (tmp_path / "inspector.html").write_text(INSPECTOR)
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0
        flags = [*FLAGS, f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * as_root]
        command = [chromium, *flags, (tmp_path / "inspector.html").as_uri()]
        ran = subprocess.run(command, capture_output=True, check=True, timeout=120)
        seen = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", ran.stdout.decode())[1]))
        assert (seen["overflow"], seen["scripts"], seen["outside"]) == ([0, 0], 0, [])
        assert set(seen["images"]) == {True}
        return seen

    return look


def test_awkward_labels_show_as_typed(tmp_path, inspect):
    profile = awkward_profile()
    write_report(profile, aggregate(profile), tmp_path / "page.html")
    assert set(AWKWARD) <= set(inspect()["labels"])


def test_a_large_page_has_every_item_and_stays_short(tmp_path, inspect):
    profile = random_profile(0, items=1000, classes=50, rankings=1)
    result = aggregate(profile, pipeline="borda")
    write_report(profile, result, tmp_path / "page.html", time_limit=0)
    seen = inspect()
    assert set(profile.items) <= set(seen["labels"])
    assert seen["height"] < 8000


def test_the_run_page_of_many_files_stays_short(tmp_path, inspect):
    jobs = [
        record(pipeline, [10.0 + file % (p + 2)], data=f"query{file}.soc")
        for file in range(200)
        for p, pipeline in enumerate(AWKWARD[:4])
    ]
    broken = failure("auto", error=AWKWARD[4], data=AWKWARD[5])
    write_run_report([*jobs, broken], tmp_path / "page.html")
    seen = inspect()
    assert {*AWKWARD, "query199.soc"} <= set(seen["labels"])
    assert seen["height"] < 2500
