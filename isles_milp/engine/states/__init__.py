"""A bound and schedules for any model whose blocks declare their counts, by dynamic programming.

A state is how many units of each group run. Where units differ, each period is a small knapsack that a linear
relaxation gets wrong, and that pricing every state gets right. The prices come from the model's own rows.

    lattice   all states, as an array with one axis for each group
    loose     of a group with cheap starts: it has no axis, and its count is a *choice* in each period
    move      the change of the store's level in a period
    worth     the price of stored energy that the backward pass assumes
    carrying  what holding the level costs from one period's worth to the next
    heights   a convex function's tangents, one for each price; see levels.py
    long row  one that spans more than three periods, such as a budget

From the model's matrix:
    hardness                  whether a solver is sure to stall on it
    layout                    puts the next three lines together
    rows                      the rows as arrays
    axes, indicators, size    what a state is made of, and which groups stay out of the lattice
    stores                    which level is followed
    decomposition, programmes one linear programme for each period, with the rows between them priced

The cost of a period:
    oracle, cuts              solves it, and its duals give cuts that lie below the cost of every state
    moves                     what those cuts make of each move of the store

The passes:
    problem, fleet, lattice   the groups, and all their states as one array
    cost_to_go                backward: the least that the rest of the horizon costs from each state
    prices                    better prices for the rows that span many periods
    labels, timers, levels    a path so far, its minimum times and start tiers, and its cost by the level
    beam                      forward: the most promising labels
    passes                    their order
    judge                     the true model, which dispatches what they propose

In their place, for few states over a long horizon:
    transitions, tried_moves  every state with its timers, and the moves of the store that are worth trying
    policy, grid              a schedule and a bound, each from the cost-to-go on a grid of the store's level
    mending                   a path that breaks a row which was only priced
    one_pass                  their order
"""
