"""Rows that every schedule obeys, with columns of their own. They go to the solver, and not into the model.

So they leave the export and the prices alone.
"""

from collections import defaultdict
from collections.abc import Mapping
from math import inf
from typing import Self

import highspy
import numpy as np

from isles_milp.system.values import Array

TINY = 1e-11  # what is left of a coefficient that has cancelled


class Sum:
    """Σ factor·column + constant. Far lighter than a Pyomo expression."""

    __slots__ = ("constant", "factors")

    def __init__(self, factors: Mapping[int, float] | None = None, constant: float = 0.0) -> None:
        self.factors, self.constant = factors or {}, constant

    def __add__(self, other: "Sum | float") -> "Sum":
        if not isinstance(other, Sum):
            return Sum(self.factors, self.constant + other)
        factors = defaultdict(float, self.factors)
        for column, factor in other.factors.items():
            factors[column] += factor
        return Sum({k: f for k, f in factors.items() if abs(f) > TINY}, self.constant + other.constant)

    def __mul__(self, scale: float) -> "Sum":
        return Sum({k: scale * f for k, f in self.factors.items() if scale}, scale * self.constant)

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self + other * -1

    def span(self, lower: Array, upper: Array) -> tuple[float, float]:
        """The least and the most that the columns' bounds allow."""
        ends = [sorted((f * lower[k], f * upper[k])) for k, f in self.factors.items() if f]
        return self.constant + sum(end[0] for end in ends), self.constant + sum(end[1] for end in ends)


class ExtraRows:
    """Its own columns are numbered from `first`, and lie between 0 and an upper bound."""

    def __init__(self, first: int) -> None:
        self.first = first
        self._upper: list[float] = []
        self._rows: list[tuple[Sum, float]] = []

    def __len__(self) -> int:
        return len(self._rows)

    def column(self, upper: float = inf) -> Sum:
        self._upper.append(upper)
        return Sum({self.first + len(self._upper) - 1: 1.0})

    def at_least_zero(self, body: Sum) -> None:
        self._rows.append((body, inf))

    def zero(self, body: Sum) -> None:
        self._rows.append((body, 0.0))

    def add_to(self, highs: highspy.Highs) -> None:
        """Behind the columns that it holds, which may have grown since the cuts were written."""
        columns = np.array([k for body, _ in self._rows for k in body.factors], dtype=np.int32)
        columns[columns >= self.first] += highs.getNumCol() - self.first
        entries = np.array([f for body, _ in self._rows for f in body.factors.values()])
        starts = np.cumsum([0, *(len(body.factors) for body, _ in self._rows)], dtype=np.int32)
        constant, most = np.array([(body.constant, most) for body, most in self._rows]).T
        highs.addVars(len(self._upper), np.zeros(len(self._upper)), np.array(self._upper))
        highs.addRows(len(self), -constant, most - constant, len(entries), starts[:-1], columns, entries)


class Mixture:
    """A quantity x as a mixture of rising points b, which the nodes of a period share.

    With F[k] the weight on b[0] to b[k], and S[k] the mixture's mean of (b[k] − x)⁺:

        F[k] ≤ F[k+1],   F[last] = 1,   S[0] = 0,   S[k+1] = S[k] + (b[k+1] − b[k])·F[k]
    """

    def __init__(self, cuts: ExtraRows, points: Array) -> None:
        self.points = points
        self._below = [*(cuts.column(1) for _ in points[1:]), Sum(constant=1)]
        self._short = [Sum(), *(cuts.column() for _ in points[1:])]
        for k, step in enumerate(np.diff(points).tolist()):
            cuts.zero(self._short[k] + self._below[k] * step - self._short[k + 1])

    @classmethod
    def of(cls, cuts: ExtraRows, quantity: Sum, least: float, most: float, kinks: Array) -> Self:
        """`short_of` can then be exact at every one of `kinks`, whatever the quantity is."""
        mixture = cls(cuts, np.unique(np.clip([least, most, *kinks], least, most)))
        for k in range(1, len(mixture.points) - 1):
            cuts.at_least_zero(mixture.weight(k))
        cuts.zero(quantity + mixture.short_of(most) - most)
        return mixture

    def weight(self, k: int) -> Sum:
        return self._below[k] - self._below[k - 1] if k else self._below[0]

    def short_of(self, level: float) -> Sum:
        """The mean of (level − x)⁺."""
        k = int(np.searchsorted(self.points, level, side="right")) - 1
        return Sum() if k < 0 else self._short[k] + self._below[k] * float(level - self.points[k])
