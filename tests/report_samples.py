"""Results with awkward names, long horizons and many units, and a page's contents. No solver runs."""

from datetime import datetime, timedelta
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
from tabled import assemble
from worked_results import asset

from isles_milp import Case, read_result
from isles_milp.results.outcome import Outcome
from isles_milp.verify.review import review

UNITS = ["<script>x()</script>", "$a_b^$ & $\\nope$", "=1+1", "_hidden", "#N/A", "a\\$b"]
PLANTS = ["{{ 7 * 7 }}", "金門_x0041_", "Load"]
STORE, BLOCK = '"><img src=x>', "@" + "long" * 30
TITLE, CURRENCY = "</title><b>$1$", "$<i>$"


@cache
def odd():
    """Two hours, in which every asset gives 1 MW but the battery, which rests."""
    case = Case(
        name=TITLE,
        currency=CURRENCY,
        load=[10, 10],
        thermal=[{"name": name, "p_max": 2} for name in UNITS],
        renewables=[{"name": name, "available": 1} for name in PLANTS],
        batteries=[{"name": STORE, "power": 1, "energy": 2}],
    )
    none = {"reserve_up": [0, 0], "reserve_down": [0, 0]}
    assets = [
        *(asset(name, "thermal", on=[1, 1], power=[1, 1], **none) for name in UNITS),
        *(asset(name, "renewable", power=[1, 1]) for name in PLANTS),
        asset(STORE, "battery", power=[0, 0], energy=[1, 1], **none),
        asset(BLOCK, "+kind", {BLOCK: [3, 4]}, power=[1, 1]),
    ]
    return review(assemble(case, Outcome(assets, prices={"price": np.array([1.0, 2.0])}), solver="paper"))


@cache
def grid():
    """It has a network, prices at its buses and a flow battery."""
    return read_result(Path(__file__).parent / "results" / "format_1" / "grid")


def running(power, start=datetime(2030, 1, 1), minutes=60):
    """Free units of 10 MW, with a row of `power` each."""
    power = np.asarray(power, dtype=float)
    time = start and [start + t * timedelta(minutes=minutes) for t in range(power.shape[1])]
    case = Case(
        profiles={"columns": {"load": power.sum(axis=0).tolist()}, "time": time},
        step_minutes=minutes,
        load="load",
        thermal=[{"name": f"G{k}", "p_max": 10} for k in range(len(power))],
    )
    assets = [asset(f"G{k}", "thermal", on=row > 0, power=row) for k, row in enumerate(power)]
    return assemble(case, Outcome(assets), solver="paper")


class Page(HTMLParser):
    """The tags of a page with their attributes, and its texts."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)
        self.text = " ".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        if text.strip() and self.lasttag != "style":
            self.texts.append(text.strip())

    def values(self, attribute, tag=None):
        return [found[attribute] for name, found in self.tags if attribute in found and tag in (None, name)]
