"""TVMS-BPSO: a binary particle swarm with a time-varying, mirrored, S-shaped transfer function."""

from math import sqrt

import numpy as np

from isles_milp.planners.baselines.day_ahead import Bits, DayAhead


def constriction(acceleration: float) -> float:
    """χ for two equal acceleration coefficients, whose sum φ must exceed 4."""
    phi = 2 * acceleration
    return 2 / abs(2 - phi - sqrt(phi * phi - 4 * phi))


def particle_swarm(
    problem: DayAhead,
    seed: int,
    *,
    agents: int = 75,
    iterations: int = 100,
    acceleration: float = 2.05,
    first_steepness: float = 0.1,
    last_steepness: float = 1.0,
) -> Bits:
    """Lujano-Rojas et al. (2019), equations 31 to 39, from random bits at rest.

    Each agent draws one schedule through the sigmoid of its velocity and one through the mirror image,
    and moves to the better of the two.
    """
    random = np.random.default_rng(seed)
    shape = (agents, problem.periods)
    position = (random.random(shape) < 0.5) & problem.is_free
    velocity = np.zeros(shape)
    own_best, own_score = position.copy(), problem.scores(position)
    for steepness in np.linspace(first_steepness, last_steepness, iterations + 1)[1:]:
        r1, r2, r3, r4 = random.random((4, *shape))
        here = position.astype(float)
        pull = r1 * (own_best - here) + r2 * (own_best[own_score.argmin()] - here)
        velocity = constriction(acceleration) * (velocity + acceleration * pull)
        sigmoid = 1 / (1 + np.exp(-steepness * velocity))
        direct, mirrored = (r3 < sigmoid) & problem.is_free, (r4 < 1 - sigmoid) & problem.is_free
        direct_score, mirrored_score = np.split(problem.scores(np.vstack([direct, mirrored])), 2)
        position = np.where((direct_score <= mirrored_score)[:, None], direct, mirrored)
        score = np.minimum(direct_score, mirrored_score)
        better = score < own_score
        own_best[better], own_score[better] = position[better], score[better]
    return np.asarray(own_best[own_score.argmin()])
