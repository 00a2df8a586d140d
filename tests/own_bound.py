"""The bound that the states prove by themselves."""

from contextlib import suppress
from dataclasses import replace
from math import inf
from unittest.mock import patch

import numpy as np
from agreement import solve_quietly

from isles_milp.engine.methods.states import States
from isles_milp.engine.states.judge import Judge


class _EnoughError(Exception):
    pass


def own_bound(subject, seed=None, solve=solve_quietly):
    """With no schedule to aim at, which could hide a bound that is too high. −inf if they prove none.

    With a `seed`, the relaxation's duals are scrambled: any prices must give a valid bound.
    """
    bounds, run = [-inf], States.run

    def alone(method):
        relaxation = method.search.relaxation
        if seed is not None:
            factors = np.random.default_rng(seed).choice([-0.5, 0, 0.7, 1, 1, 1, 1.5], len(relaxation.duals))
            method.search.relaxation = replace(relaxation, duals=factors * relaxation.duals)
            del method._layout
        bounds.extend(run(method))
        raise _EnoughError

    with (
        patch.multiple(States, run=alone, _goes_first=lambda _: True),
        patch.object(Judge, "try_counts", lambda *_, **__: None),
        suppress(_EnoughError),
    ):
        solve(subject)
    return max(bounds)
