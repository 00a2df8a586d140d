import pytest

import isles_milp as im

FLEET = [
    {"name": "gt", "count": 2, "p_max": 5, "tags": ["north"]},
    {"name": "old", "p_max": 3, "tags": "north, south"},
]


def island(**keys):
    wind = {"name": "wind", "available": 1, "tags": ["south"]}
    return im.Case(**{"load": [4, 5], "thermal": FLEET, "renewables": [wind]} | keys)


@pytest.mark.parametrize("events", [[], [{"asset": "gt_2", "from": 1, "to": 2, "available": False}]])
@pytest.mark.parametrize(
    ("names", "units"),
    [
        (["gt"], "gt_1 gt_2"),
        (["gt_2"], "gt_2"),
        (["south", "north", "gt_1"], "gt_1 gt_2 old wind"),
        (["renewables"], "wind"),
    ],
)
def test_a_selector_stands_for_each_of_its_units_once(names, units, events):
    assert island(events=events).selectors.select(names) == tuple(units.split())


def test_an_unknown_selector_gets_the_nearest():
    assert island().selectors.problem("nort").endswith("did you mean 'north'?")
    assert island().selectors.problem("north") is None


@pytest.mark.parametrize(
    ("tag", "whose"), [("gt", "an asset"), ("gt_1", "an asset"), ("cables", "a section")]
)
def test_a_tag_is_no_other_name(tag, whose):
    with pytest.raises(im.CaseError, match=f"tags: '{tag}' is the name of {whose}"):
        island(renewables=[{"name": "wind", "available": 1, "tags": [tag]}])


def test_a_table_gives_tags_in_one_cell(tmp_path):
    (tmp_path / "fleet.csv").write_text("name,p_max,tags\na,2,north | big\nb,3,\nc,1,7\n")
    (tmp_path / "case.yaml").write_text("load: [1]\nthermal: fleet.csv\n")
    assert [u.tags for u in im.read_case(tmp_path / "case.yaml").units] == [("north", "big"), (), ("7",)]
