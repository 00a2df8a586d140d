"""For a fleet with few states: every choice of counts in a period, and the state to which it leads."""

from math import inf

import numpy as np

from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.problem import Array, IntArray
from isles_milp.engine.states.timers import Timers


class Transitions:
    """A state is the lattice's counts with the timers' values. State 0 is the one before the first period.

    counts    by group and choice
    reached   by choice: the states that it can lead to, with the first repeated to fill the row
    leads_to  by state and choice: a place in that row

    The timers are left out if they would make more than `most_states`, and `has_timers` is then false.
    """

    def __init__(self, fleet: Fleet, most_states: int) -> None:
        self._fleet, lattice = fleet, fleet.lattice
        self._in_lattice = np.arange(lattice.size).repeat(fleet.all_choices.shape[1])
        self.counts = np.vstack(
            [lattice.counts[:, self._in_lattice], np.tile(fleet.all_choices, lattice.size)]
        )
        self.has_timers = self._list_states(fleet, list(fleet.timers), most_states)
        if not self.has_timers:
            self._list_states(fleet, [], 0)
        self._costs: dict[bytes, Array] = {}

    def allowed(self, t: int) -> IntArray:
        """The choices within the limits of period t."""
        least, most = self._fleet.least[t, :, None], self._fleet.most[t, :, None]
        return np.flatnonzero(((self.counts >= least) & (self.counts <= most)).all(axis=0))

    def costs(self, t: int) -> Array:
        """Of the starts and stops, by state and choice: infinite where a minimum time forbids them."""
        lattice = self._fleet.lattice
        key = lattice.start_cost[t].tobytes() + lattice.stop_cost[t].tobytes() if t else b"first"
        if key not in self._costs:
            changes = lattice.changes(t, self._before, self._in_lattice)
            changes[0] = inf if t else lattice.opening()[self._in_lattice]
            self._costs[key] = changes + self._timer_costs
        return self._costs[key]

    def _list_states(self, fleet: Fleet, groups: list[int], most: int) -> bool:
        timers, choices = Timers([fleet.timers[g] for g in groups]), len(self._in_lattice)
        states = [(-1, *timers.first.tolist())]
        numbers, following, costs = {states[0]: 0}, [], []
        for _, *values in states:  # which grows meanwhile
            if len(states) > max(most, fleet.lattice.size + 1):
                return False
            before = np.array(values, dtype=np.int64)[:, None].repeat(choices, axis=1)
            after, cost = timers.step(before, self.counts[groups])
            own = np.zeros(choices, dtype=np.int64)
            for c in np.flatnonzero(cost < inf):
                if (state := (int(self._in_lattice[c]), *after[:, c].tolist())) not in numbers:
                    numbers[state] = len(states)
                    states.append(state)
                own[c] = numbers[state]
            following.append(own)
            costs.append(cost)
        self._before, self._timer_costs = np.array([max(state[0], 0) for state in states]), np.array(costs)
        by_choice = np.array(following).T
        reached = [np.unique(own[own > 0]) if own.any() else own[:1] for own in by_choice]
        self.reached = np.array([np.resize(own, max(map(len, reached))) for own in reached])
        self.leads_to = np.array([np.searchsorted(*pair) for pair in zip(reached, by_choice, strict=True)]).T
        return True
