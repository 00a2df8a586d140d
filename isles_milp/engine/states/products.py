"""Matrix products on one thread. BLAS would spread large ones over threads that spin while they wait, which
makes them several times slower on a machine with other work to do."""

import numpy as np

from isles_milp.engine.states.problem import Array, IntArray

MOST_TERMS = 2**18  # up to which OpenBLAS keeps to one thread


def weighted(weights: Array, rows: Array | IntArray) -> Array:
    """weights @ rows"""
    return np.asarray(np.einsum("k,kn->n", weights, rows.astype(float, copy=False)))


def product(left: Array, right: Array | IntArray) -> Array:
    """left @ right"""
    result, factor = np.empty((len(left), right.shape[1])), right.astype(float, copy=False)
    step = max(MOST_TERMS // max(right.size, 1), 2)
    for first in range(0, len(left), step):
        np.matmul(left[first : first + step], factor, out=result[first : first + step])
    return result
