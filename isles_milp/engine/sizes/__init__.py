"""Open sizes over a long horizon, for any model.

A size is a column of no one period that stands in the rows of many. Such a column makes the simplex method's
time grow far faster than the horizon, so everything here holds the sizes while it solves.

    split, subproblem   the linear relaxation, cut into subproblems of some months
    master              the sizes' own rows, and cuts below the cost of each subproblem
    benders             those two in turn: a bound, first sizes and prices
    space, trials       the sizes that can move, and what some given ones cost with whole units
    descent             from the first sizes to the cheapest
"""
