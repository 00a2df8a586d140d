"""Only one level is followed. Stores of like efficiency are pooled into it, and the rest trade at a price."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isles_milp.states.statement import Array, Backing, Store, Supply

# Round trips that differ by less than this are alike.
ALIKE = 0.08


def followed_and_priced(
    stores: Sequence[Store], periods: int, usual_price: float
) -> tuple[Store, list[Store]]:
    """Each has a `worth`. With no store, the one that is followed is empty."""
    if not stores:
        nothing = np.zeros(periods)
        return Store(nothing, nothing, nothing, nothing, 0.0, stored=1.0, drawn=1.0, worth=nothing), []
    stores = [
        replace(s, worth=np.full(periods, 2 * usual_price / (s.stored + s.drawn))) if s.worth is None else s
        for s in stores
    ]
    largest = max(stores, key=lambda store: store.discharge_max.sum())
    # Stores that are paid for their flows could earn by charging each other, which one store cannot.
    may_pool = all(min(store.charge_cost, store.discharge_cost) >= 0 for store in stores)
    alike = [
        s is largest or (may_pool and abs(_round_trip(s) - _round_trip(largest)) < ALIKE) for s in stores
    ]
    pool = [store for store, is_alike in zip(stores, alike, strict=True) if is_alike]
    priced = [store for store, is_alike in zip(stores, alike, strict=True) if not is_alike]
    return _pooled(pool, largest) if len(pool) > 1 else largest, priced


def worth_of(store: Store) -> Array:
    assert store.worth is not None
    return store.worth


def drift_of(store: Store) -> tuple[Array, Array]:
    return store.drift or (np.zeros(len(store.lowest)), np.zeros(len(store.lowest)))


def carrying(store: Store, worth: Array) -> Array:
    """With each move of the level paid at its period's worth λ, what is left is (λ[t] − λ[t+1])·E[t]."""
    fall = -np.diff(worth)
    return np.asarray(np.minimum(fall * store.lowest, fall * store.highest))


def as_supplies(store: Store) -> tuple[Supply, Supply]:
    nothing, worth, holds = np.zeros(len(store.lowest)), worth_of(store), store.reserve is not None
    return (
        Supply(nothing, store.discharge_max, worth * store.drawn + store.discharge_cost, holds),
        Supply(-store.charge_max, nothing, worth * store.stored - store.charge_cost, holds),
    )


def beside_supplies(store: Store) -> float:
    """The least that the store costs beyond what those supplies do."""
    worth = worth_of(store)
    drifting = np.maximum(*(worth * limit for limit in drift_of(store)))
    return float((carrying(store, np.append(worth, 0)) - drifting).sum() - worth[0] * store.initial)


def _round_trip(store: Store) -> float:
    return store.stored / store.drawn


def _pooled(stores: list[Store], largest: Store) -> Store:
    """One store that can do whatever these can. Its level is the power that they could give for a period.

    It has the best round trip, and may waste what a worse one would, or what one loses in charging another.
    """

    def level(values: Sequence[Array | float]) -> Array:
        return np.asarray(sum(value / store.drawn for value, store in zip(values, stores, strict=True)))

    best, worst = max(map(_round_trip, stores)), min(map(_round_trip, stores))
    charge, discharge = np.array([[store.charge_max, store.discharge_max] for store in stores]).swapaxes(0, 1)
    passed_on = (np.maximum(charge, discharge)[[store is not largest for store in stores]]).sum(axis=0)
    waste = (best - worst) * charge.sum(axis=0) + (1 - worst) * passed_on
    least, most = (level([drift_of(store)[end] for store in stores]) for end in (0, 1))
    # One may charge another, and offer to cease as reserve with no energy behind it.
    reserve = Backing() if any(store.reserve for store in stores) else None
    return Store(
        charge.sum(axis=0),
        discharge.sum(axis=0),
        level([store.lowest for store in stores]),
        level([store.highest for store in stores]),
        float(level([store.initial for store in stores])),
        stored=best,
        drawn=1.0,
        charge_cost=min(store.charge_cost for store in stores),
        discharge_cost=min(store.discharge_cost for store in stores),
        drift=(least - waste, most),
        reserve=reserve,
        worth=worth_of(largest) * largest.drawn,
    )
