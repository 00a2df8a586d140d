"""Lossless DC power flow, with transfer and outage factors.

A flow is that of one circuit, in MW from `from_bus` to `to_bus`. Whatever is supplied is withdrawn at the
buses in their load shares. With H[l, k] the flow on l per MW sent from one end of k to the other, the loss of
a circuit of k gives

    flow'[l] = flow[l] + L[l, k]·flow[k],   L[l, k] = H[l, k] / (1 − H[k, k])
    H'[l, j] = H[l, j] + L[l, k]·H[k, j]

and L[k, k] = −1 where that was the line's last circuit.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from isles_milp.blocks.network.data import Network
from isles_milp.errors import CaseError
from isles_milp.physics.bus_angles import angle_solver
from isles_milp.physics.cuts import GridCuts, Mask
from isles_milp.system.values import Array

LineNumbers = NDArray[np.intp]
# Where 1 − H[k, k] is below this and other paths remain, their reactances cancel.
_NO_PATH = 1e-12


class DcGrid:
    """Buses and lines are counted as in the network. A state is any one moment: a period, or a node."""

    def __init__(self, network: Network) -> None:
        self.bus_names, self.line_names = network.bus_names, network.line_names
        self.bus_index = {name: k for k, name in enumerate(self.bus_names)}
        lines = network.lines
        ends = [[self.bus_index[line.from_bus], self.bus_index[line.to_bus]] for line in lines]
        self.ends = np.array(ends, dtype=np.intp).reshape(-1, 2).T
        self.lines = np.arange(len(lines))
        self.circuits = np.array([line.circuits for line in lines], dtype=int)
        self.rating = np.array([line.rating for line in lines])
        self.susceptance = np.array([1 / line.reactance for line in lines])
        self.load_shares = np.array(network.load_shares)
        self.cuts = GridCuts(network)
        self._angles = angle_solver(len(self.bus_names), self.ends, self.susceptance * self.circuits)

    def flows(self, supply: Array) -> Array:
        """Lines × states, from each bus's supply as buses × states."""
        return self._flows(supply - np.outer(self.load_shares, supply.sum(axis=0)))

    def loadings(self, flows: Array) -> Array:
        """Lines × states, with 1 at the rating."""
        return np.abs(flows) / self.rating[:, None]

    def transfer_factors(self, line: int, outage: int | None = None) -> Array:
        """The line's flow per MW supplied at each bus, intact or with a circuit of `outage` out."""
        # B is symmetric, so one solve gives a whole row.
        factors = self.susceptance[line] * self._angles(self._transfers(np.array([line])))[:, 0]
        factors -= factors @ self.load_shares
        if outage is not None:
            factors += self.outage_factors(outage)[line] * self.transfer_factors(outage)
        return factors

    def outage_factors(self, outage: int) -> Array:
        """The share of a tripped circuit's flow that each line takes on."""
        if self.cuts.alone[outage]:
            raise ValueError(f"the loss of line {self.line_names[outage]!r} splits the grid")
        shifted = self.line_transfers[:, outage]
        if abs(1 - shifted[outage]) < _NO_PATH:
            name = self.line_names[outage]
            raise CaseError(
                f"network: lines {name!r}: without it, the other reactances cancel and no flow exists"
            )
        factors = shifted / (1 - shifted[outage])
        if self.circuits[outage] == 1:
            factors[outage] = -1
        return factors

    def after_outages(self, flows: Array) -> Iterator[tuple[int, Array]]:
        """Each line whose loss of a circuit leaves the grid whole, and the flows after it."""
        for outage in self.lines[~self.cuts.alone].tolist():
            yield outage, flows + np.outer(self.outage_factors(outage), flows[outage])

    def worst_outages(self, flows: Array) -> tuple[Array, LineNumbers]:
        """Each line's highest loading in each state, and the outage behind it: −1 for the intact grid."""
        highest, cause = np.abs(flows), np.full(flows.shape, -1)
        for outage, after in self.after_outages(flows):
            # The margin keeps rounding from blaming an outage that changes nothing.
            worse = np.abs(after, out=after) > highest + 1e-9
            highest[worse], cause[worse] = after[worse], outage
        return self.loadings(highest), cause

    @cached_property
    def line_transfers(self) -> Array:
        """H, lines × lines. Filled in slices, so that it is the only array of its size."""
        transfers = np.empty((len(self.lines), len(self.lines)), order="F")
        for part in np.array_split(self.lines, len(self.lines) // 256 + 1):
            transfers[:, part] = self._flows(self._transfers(part))
        return transfers

    def _transfers(self, lines: LineNumbers) -> Array:
        """Injections of 1 MW from one end of each line to the other."""
        injections = np.zeros((len(self.bus_names), len(lines)))
        injections[self.ends[:, lines], np.arange(len(lines))] = [[1], [-1]]
        return injections

    def _flows(self, injections: Array) -> Array:
        angles = self._angles(injections)
        return self.susceptance[:, None] * (angles[self.ends[0]] - angles[self.ends[1]])


class Switching:
    """Outage factors for opening one more circuit, in the intact grid or after a first outage."""

    def __init__(self, grid: DcGrid, outage: int | None) -> None:
        self._transfers = grid.line_transfers
        self._circuits = grid.circuits.copy()
        self._taken_on = self._sent = np.zeros(len(grid.lines))
        splits: Mask = grid.cuts.alone
        if outage is not None:
            self._circuits[outage] -= 1
            self._taken_on, self._sent = grid.outage_factors(outage), self._transfers[outage]
            splits = grid.cuts.after(outage)
        self._elsewhere = 1 - self._transfers.diagonal() - self._taken_on * self._sent
        self.openable: LineNumbers = grid.lines[
            ~splits & (self._circuits > 0) & (abs(self._elsewhere) >= _NO_PATH)
        ]

    def factors(self, lines: LineNumbers, opened: LineNumbers) -> Array:
        """Lines × opened: the share of an opened circuit's flow that each line takes on."""
        transfers = self._transfers[np.ix_(lines, opened)] + np.outer(
            self._taken_on[lines], self._sent[opened]
        )
        last_circuit = (lines[:, None] == opened) & (self._circuits[opened] == 1)
        return np.where(last_circuit, -1.0, transfers / self._elsewhere[opened])
