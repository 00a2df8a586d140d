import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_flow_battery import controller, stack

from isles_milp import CaseError
from isles_milp.blocks.battery.physics import VrbController, VrbStack
from isles_milp.physics.simulators import simulator

SHARES = st.floats(0, 1)
REQUESTS = st.lists(st.floats(-1.5, 1.5) | st.sampled_from([0, 1e-3, -0.0119]), min_size=1, max_size=30)
STEPS = st.sampled_from([1 / 60, 0.25, 1, 4, 24])
quickly = settings(max_examples=150, deadline=None, derandomize=True)


@st.composite
def batteries(draw, modes=("physical",)):
    soc_min, soc_initial, soc_max = sorted(draw(st.tuples(SHARES, SHARES, SHARES)))
    power = draw(st.floats(0.01, 50))
    keys = {"power": power, "energy": power * draw(st.floats(0.1, 12)), "mode": draw(st.sampled_from(modes))}
    keys |= {"soc_min": soc_min, "soc_initial": soc_initial, "soc_max": soc_max, "soc_final": soc_min}
    keys |= {key: draw(st.floats(0.3, 1)) for key in ("charge_efficiency", "discharge_efficiency")}
    keys |= {key: draw(st.floats(0, 0.1)) for key in ("fixed_loss", "proportional_loss")}
    if keys["mode"] == "paper" or (keys["mode"] == "physical" and draw(st.booleans())):
        return controller(**keys)
    # Constants that would make the stack more than perfect.
    return stack(**keys, charge_yield=draw(st.floats(0.5, 2)), discharge_draw=draw(st.floats(0.3, 2)))


@quickly
@given(batteries(), REQUESTS, STEPS)
def test_in_physical_mode_no_step_and_so_no_round_trip_creates_energy(battery, requests, hours):
    model = simulator(battery)
    delivered, energy = model.follow([battery.power * request for request in requests], hours)
    created = np.diff(energy, prepend=model.initial) + hours * np.array(delivered)
    assert created.max() <= 1e-12 * battery.energy


@quickly
@given(batteries(("physical", "physical", "paper", "literal", "fitted")), REQUESTS, STEPS)
def test_the_charge_stays_within_its_limits_without_being_clipped(battery, requests, hours):
    model = simulator(battery)
    start = model.initial
    for request in requests:
        power, end = model.step(start, battery.power * request, hours)
        assert 0 <= power / (battery.power * request or 1) <= 1
        assert model.floor <= end <= model.ceiling
        rate = -model.drawn(start, power) if power > 0 else model.stored(start, -power, hours) if power else 0
        assert end == pytest.approx(start + hours * rate, abs=1e-9 * battery.energy)
        start = end


def test_the_mode_that_reproduces_the_tables_does_create_energy():
    delivered, _ = simulator(stack(mode="fitted", soc_initial=0.85)).follow([0.05] * 24, 1)
    assert sum(delivered) == pytest.approx(0.26, abs=0.002)  # of 0.14 MWh in store


@pytest.mark.parametrize("make", [controller, stack])
@pytest.mark.parametrize("key", ["power", "energy"])
def test_a_battery_of_no_size_stays_idle(make, key):
    model = simulator(make(**{key: 0}))
    assert model.follow([1, -1], 1) == ([0, 0], [model.initial] * 2)
    assert model.reserve(model.initial, model.initial, 0, 1) == (0, 0)


@pytest.mark.parametrize(
    ("make", "key"),
    [
        (make, key)
        for make, record in ((controller, VrbController), (stack, VrbStack))
        for key in record.model_fields
        if key not in ("model", "mode")
    ],
)
def test_every_constant_has_an_effect(make, key):
    usual = make()
    value = getattr(usual.physics, key)
    changes = {"stacks": 5, "stack_kw": 3, "cutoff_kw": 1}
    changed = changes.get(key) or 0.98 * (usual.physics.constant(key) if value is None else value)
    requests = [usual.power * share for share in (-1, -1, 1, 0.1)]
    assert simulator(make(**{key: changed})).follow(requests, 1) != simulator(usual).follow(requests, 1)


@pytest.mark.parametrize(
    ("make", "keys", "message"),
    [
        (controller, {"mode": "fitted"}, "'physical' or 'paper'"),
        (controller, {"fixed_los": 0}, "did you mean 'fixed_loss'"),
        (stack, {"stacks": 0}, "stacks"),
        (stack, {"min_volts": 60}, "below max_volts"),
        (stack, {"open_volts": 5}, "open-circuit voltage"),
        (stack, {"discharge_parasitic_kw": 0.1}, "loss turns negative"),
        (stack, {"charge_yield": 0.1}, "yield of a full stack"),
    ],
)
def test_bad_constants_are_named(make, keys, message):
    with pytest.raises(CaseError, match=message):
        make(**keys)
