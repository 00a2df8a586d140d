"""A bound and schedules from a fleet's states, by dynamic programming. Pure NumPy.

A state is how many units of each group run. Where units differ, each period is a small knapsack that a linear
relaxation gets wrong, and that pricing every state gets right.

    statement, curves    the problem, in terms that know no kind of asset
    draft                how the kinds put it together
    size, fleet, stores  which groups are in the state, and which store has its level followed
    lattice              all states as one array, and the cheapest changes between two periods
    period, backing      what a state costs in one period: exactly, by merit order
    duals                the same from below, by prices, for lattices too large for that
    outlook              a backward pass: the least that the rest of the horizon costs from each state
    clocks, levels       what a path carries: minimum times and start tiers, and its cost by the store's level
    paths, sweep         a forward pass over the most promising paths
    search               ever wider sweeps, as a stream of schedules and bounds
"""
