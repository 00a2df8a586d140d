"""The genetic algorithm of Lujano-Rojas et al. (2019)."""

import numpy as np

from isles_milp.planners.baselines.day_ahead import Bits, DayAhead


def genetic_algorithm(
    problem: DayAhead,
    seed: int,
    *,
    individuals: int = 75,
    generations: int = 100,
    crossover_rate: float = 0.9,
    mutation_rate: float = 0.05,
) -> Bits:
    """The sizes and rates are the paper's. It names no operators, so these are the usual ones: binary
    tournaments, one-point crossover, mutation bit by bit, and one elite.
    """
    random = np.random.default_rng(seed)
    shape = (individuals, problem.periods)
    population = (random.random(shape) < 0.5) & problem.is_free
    scores = problem.scores(population)
    for _ in range(generations):
        elite = population[scores.argmin()]
        one, other = random.integers(individuals, size=(2, 2, individuals))
        mothers, fathers = population[np.where(scores[one] <= scores[other], one, other)]
        cuts = random.integers(1, max(problem.periods, 2), size=(individuals, 1))
        from_father = (np.arange(problem.periods) >= cuts) & (random.random(cuts.shape) < crossover_rate)
        children = np.where(from_father, fathers, mothers)
        population = (children ^ (random.random(shape) < mutation_rate)) & problem.is_free
        population[0] = elite
        scores = problem.scores(population)
    return np.asarray(population[scores.argmin()])
