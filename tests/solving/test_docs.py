import re
from pathlib import Path

import pytest

import isles_milp as im

DOCS = Path(__file__).parents[2] / "docs"


def run(page):
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S):
        exec(code, names)
    return names


def test_the_page_on_writing_a_block(tmp_path):
    names = run("own-block.md")
    assert names["found"].objective == pytest.approx(180 * 19.5 + 5 * 19.5**2 / 12, rel=1e-3)
    assert names["classic"].objective == names["mine"].objective == pytest.approx(180 * 19.5)
    result, rows = names["result"], names["rows"]
    assert result.verified
    assert result.summary["unchecked"] == ["desalination"]
    assert rows["power"].sum() == pytest.approx(-20)
    supply = result.schedule.groupby("period")["power"].sum()
    assert supply.tolist() == pytest.approx(result.system["load"].tolist())
    assert result.costs["desalination"] == pytest.approx(0.2 * rows["on"].sum())
    assert sum(result.costs.values()) == pytest.approx(result.objective)
    assert im.read_result(result.save(tmp_path / "out", report=False)).costs == result.costs

    running = names["one_start_an_hour"].schedule.query("asset.str.startswith('phase2')")
    assert running.groupby("period")["on"].sum().diff().max() <= 1
    assert names["with_a_test_run"].schedule.query("asset == 'phase1_1' and period == 18")["on"].item() == 1


def test_the_page_of_equations():
    model = run("blocks.md")["model"]
    model.commitment.on[1].value, model.output.above_min[1].value = 2, 7
    assert model.output.power[1]() == 9
    assert model.running.cost[1]() == 810


def test_the_readme():
    names = run("../README.md")
    result = names["result"]
    assert (result.status, result.verified) == ("optimal", True)


def test_links_lead_somewhere():
    for page in [*DOCS.glob("*.md"), *DOCS.parent.glob("*.md")]:
        prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_each_page_is_in_the_contents():
    """The site's sidebar is made of these links, and its build fails on a page that has none."""
    contents = (DOCS / "index.md").read_text(encoding="utf-8")
    listed = {(DOCS / page).resolve() for page in re.findall(r"\]\(([^)#]+)\)", contents)}
    pages = {*DOCS.glob("*.md"), *DOCS.parent.glob("*.md"), *DOCS.parent.glob("notebooks/*.ipynb")}
    assert {page.name for page in pages - listed} == {"index.md"}
