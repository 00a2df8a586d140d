"""Random networks against PyPSA's own optimum."""

import warnings

import numpy as np
import pytest
from random_cases import seeds
from random_networks import fleet_in_a_market, forbid_both_ways, optimum, pypsa_model, random_network

import isles_milp as im

pytestmark = pytest.mark.filterwarnings("ignore::isles_milp.errors.IslesWarning", "ignore:::pypsa")


def hold_to_filled_values(network, model):
    """Then PyPSA's own rows and objective judge what `to_pypsa` wrote."""
    for name in list(model.variables):
        component, _, attribute = name.partition("-")
        if attribute in ("p_nom", "e_nom", "s_nom"):
            values = network.components[component].static[f"{attribute}_opt"]
        elif attribute in (
            "p",
            "s",
            "e",
            "status",
            "start_up",
            "shut_down",
            "p_store",
            "state_of_charge",
            "spill",
        ):
            values = network.components[component].dynamic["p0" if attribute == "s" else attribute].stack()
        else:
            continue
        variable = model[name]
        filled = values.to_xarray().reindex_like(variable.labels).fillna(0)
        model.add_constraints(variable == filled, mask=variable.labels != -1)


def with_the_limits_asked_for(network):
    try:
        return im.from_pypsa(network)
    except im.CaseError as refusal:
        assert all("_nom_max: is infinite" in problem for problem in refusal.problems), refusal
    for table, key in ((network.storage_units, "p_nom_max"), (network.stores, "e_nom_max")):
        table[key] = table[key].clip(upper=8)
    return im.from_pypsa(network)


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("drawn", [random_network, fleet_in_a_market])
def test_a_random_network_has_the_same_optimum_and_takes_our_schedule(drawn, seed):
    network = drawn(seed)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        case = with_the_limits_asked_for(network)
    model = pypsa_model(network)
    if any("at once" in str(warning.message) for warning in warned):
        forbid_both_ways(network, model)
    theirs = optimum(model)
    if theirs == np.inf:
        with pytest.raises(im.Infeasible):
            im.solve(case, time_limit=60)
        return
    result = im.solve(case, gap=1e-8, time_limit=60)
    assert result.objective == pytest.approx(theirs, rel=1e-6, abs=1e-3)
    hold_to_filled_values(result.to_pypsa(network), model)
    assert optimum(model) == pytest.approx(theirs, rel=1e-6, abs=1e-3)
