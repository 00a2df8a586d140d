"""The page in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from report_samples import grid, odd, running
from worked_results import day

from isles_milp.report.page import render
from isles_milp.system.registry import kinds

QUIET = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]
# Chromium's window cannot be as narrow as a phone, so each page goes into a frame.
MEASURE = """<script>onload = () => {
  const found = [...document.querySelectorAll("iframe")].map(frame => {
    const all = selector => [...frame.contentDocument.querySelectorAll(selector)];
    const style = node => frame.contentWindow.getComputedStyle(node);
    const touching = axis => [...axis.children].filter(tick => style(tick).color != "rgba(0, 0, 0, 0)")
      .map(tick => tick.getBoundingClientRect()).some((box, k, boxes) => k && box.left < boxes[k - 1].right);
    return {
      width: frame.contentDocument.documentElement.scrollWidth,
      narrowest_plot: Math.min(...all(".plot svg").map(plot => plot.getBoundingClientRect().width)),
      smallest_text: Math.min(...all("span, li, td").map(text => parseFloat(style(text).fontSize))),
      ticks_touch: all(".x-ticks").some(touching),
    };
  });
  document.body.textContent = "FOUND" + JSON.stringify(found) + "FOUND";
}</script>"""


@pytest.fixture
def chromium(need):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    need("Chromium", program)
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []

    def run(path, *options):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
            command = [program, *QUIET, f"--user-data-dir={profile}", *as_root, *options, path.as_uri()]
            return subprocess.run(command, capture_output=True, text=True, timeout=180, check=True).stdout

    return run


def test_a_saved_report_opens_and_paints_its_figures(chromium, tmp_path):
    picture = tmp_path / "picture.png"
    chromium(
        day().save(tmp_path / "day") / "report.html", f"--screenshot={picture}", "--window-size=1000,1200"
    )
    pixels = imread(picture)[..., :3]
    wind, store = (
        (
            np.abs(pixels - to_rgb(next(one.colours[0] for one in kinds() if one.name == kind))).max(axis=-1)
            < 0.02
        ).sum()
        for kind in ("renewable", "battery")
    )
    # The wind gives 5.5 MWh, and the battery moves 0.7.
    assert wind > 10_000
    assert wind / store == pytest.approx(5.5 / 0.7, rel=0.3)


def test_pages_fit_a_phone(chromium, tmp_path):
    results = [day(), odd(), grid(), running(np.ones((2, 192))), running(np.ones((2, 96)), minutes=15)]
    frames = [
        f'<iframe width="390" height="9000" srcdoc="{html.escape(render(r))}"></iframe>' for r in results
    ]
    path = tmp_path / "phones.html"
    path.write_text('<meta charset="utf-8">' + MEASURE + "".join(frames), encoding="utf-8")
    measured = json.loads(re.search(r"FOUND(\[.*\])FOUND", chromium(path, "--dump-dom"))[1])
    assert len(measured) == len(results)
    for page in measured:
        assert page["width"] <= 390
        assert page["narrowest_plot"] >= 200
        assert page["smallest_text"] >= 12
        assert not page["ticks_touch"]
