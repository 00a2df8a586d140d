"""Keys of single assets that can be eased, and the search for the fewest and the smallest such changes.

A change is made in the case and not in the model, whose rows for one key also draw on the others.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import ceil, floor, log10

from isles_milp.explain.explanation import Finding, KeyPath, Remedy
from isles_milp.explain.words import PeriodNames, figure, listed
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.values import Mask

Edits = dict[KeyPath, object]


@dataclass(frozen=True)
class KeyChange:
    """A change to one key. `steps` are its new values with their wording, from the boldest to the mildest."""

    cause: str
    path: KeyPath
    steps: list[tuple[object, str]]
    finding: Finding | None = None  # what to say if this cures the case, and nothing else has been found


ChosenSteps = list[tuple[KeyChange, int]]  # each at one of its steps


def edits_of(chosen: ChosenSteps) -> Edits:
    return {change.path: change.steps[step][0] for change, step in chosen}


def remedy_of(chosen: ChosenSteps) -> Remedy:
    texts = [change.steps[step][1] for change, step in chosen]
    return Remedy(chosen[0][0].cause, listed(texts, len(texts)), edits_of(chosen))


def fewest(chosen: ChosenSteps, cures: Callable[[Edits], bool]) -> ChosenSteps:
    """An irreducible subset of changes that together cure the case."""

    def without(kept: ChosenSteps, tried: ChosenSteps) -> ChosenSteps:
        rest = [one for one in kept if all(one is not other for other in tried)]
        if rest and cures(edits_of(rest)):
            return rest
        if len(tried) == 1:
            return kept
        half = len(tried) // 2
        return without(without(kept, tried[half:]), tried[:half])

    return without(chosen, chosen)


def mildest(chosen: ChosenSteps, cures: Callable[[Edits], bool]) -> ChosenSteps:
    chosen = list(chosen)
    for k, (change, works) in enumerate(chosen):
        fails = len(change.steps)
        while fails - works > 1:
            step = (works + fails) // 2
            if cures(edits_of([*chosen, (change, step)])):
                works = step
            else:
                fails = step
        chosen[k] = change, works
    return chosen


def outage_changes(
    section: str, asset: Asset, case: Case, clock: PeriodNames, trouble: Mask
) -> Iterator[KeyChange]:
    """The change that ends the outages of an asset whose `available` is a series of 0 and 1."""
    available = case.by_period(dict(asset)["available"]) > 0
    if outages := [out for out in (~available, ~available & trouble) if out.any()]:
        steps: list[tuple[object, str]] = [
            ((available | out).astype(float).tolist(), f"make {asset.name} available {clock.during(out)}")
            for out in outages
        ]
        yield KeyChange("outage", (section, asset.name, "available"), steps)


def number_change(
    cause: str, section: str, asset: Asset, key: str, boldest: float, measure: str
) -> KeyChange:
    """Round numbers from `boldest` to the key's present value: between 20 and 200 of them."""
    old = getattr(asset, key)
    size = 10.0 ** floor(log10(abs(boldest - old) / 20))
    low, high = sorted((old / size, boldest / size))
    between = [float(figure(k * size)) for k in range(floor(low + 1e-6) + 1, ceil(high - 1e-6))]
    return stepped_change(
        cause, section, asset, key, [boldest, *(between[::-1] if boldest > old else between)], measure
    )


def stepped_change(
    cause: str, section: str, asset: Asset, key: str, values: list[float], measure: str
) -> KeyChange:
    old = getattr(asset, key)
    wording = f"{'raise' if values[0] > old else 'lower'} {key} of {asset.name} from {figure(old)} to"
    return KeyChange(
        cause, (section, asset.name, key), [(new, f"{wording} {figure(new)}{measure}") for new in values]
    )
