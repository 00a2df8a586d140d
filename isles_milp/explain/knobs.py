"""Keys of single assets that can be eased, and the search for the fewest and the smallest such changes.

A change is made in the case and not in the model, whose rows for one key also draw on the others.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import ceil, floor, log10

from isles_milp.explain.explanation import Finding, Path, Remedy
from isles_milp.explain.words import Clock, figure, listed
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.values import Mask

Edits = dict[Path, object]


@dataclass(frozen=True)
class Knob:
    """`steps` are new values for a key, each with its wording, from the boldest change to the mildest."""

    cause: str
    path: Path
    steps: list[tuple[object, str]]
    finding: Finding | None = None  # what to say if this cures the case, and nothing else has been found


Turned = list[tuple[Knob, int]]  # each at one of its steps


def edits_of(turned: Turned) -> Edits:
    return {knob.path: knob.steps[step][0] for knob, step in turned}


def remedy_of(turned: Turned) -> Remedy:
    texts = [knob.steps[step][1] for knob, step in turned]
    return Remedy(turned[0][0].cause, listed(texts, len(texts)), edits_of(turned))


def fewest(turned: Turned, cures: Callable[[Edits], bool]) -> Turned:
    """Of changes that cure the case together, some that still do and of which none can be spared."""

    def spare(kept: Turned, tried: Turned) -> Turned:
        rest = [one for one in kept if all(one is not other for other in tried)]
        if rest and cures(edits_of(rest)):
            return rest
        if len(tried) == 1:
            return kept
        half = len(tried) // 2
        return spare(spare(kept, tried[half:]), tried[:half])

    return spare(turned, turned)


def mildest(turned: Turned, cures: Callable[[Edits], bool]) -> Turned:
    turned = list(turned)
    for k, (knob, works) in enumerate(turned):
        fails = len(knob.steps)
        while fails - works > 1:
            step = (works + fails) // 2
            if cures(edits_of([*turned, (knob, step)])):
                works = step
            else:
                fails = step
        turned[k] = knob, works
    return turned


def outage_knobs(section: str, asset: Asset, case: Case, clock: Clock, trouble: Mask) -> Iterator[Knob]:
    """For an asset whose `available` is a series of 0 and 1."""
    available = case.by_period(dict(asset)["available"]) > 0
    if outages := [out for out in (~available, ~available & trouble) if out.any()]:
        steps: list[tuple[object, str]] = [
            ((available | out).astype(float).tolist(), f"make {asset.name} available {clock.during(out)}")
            for out in outages
        ]
        yield Knob("outage", (section, asset.name, "available"), steps)


def number_knob(cause: str, section: str, asset: Asset, key: str, boldest: float, measure: str) -> Knob:
    """Round numbers from `boldest` to the key's present value: between 20 and 200 of them."""
    old = getattr(asset, key)
    size = 10.0 ** floor(log10(abs(boldest - old) / 20))
    low, high = sorted((old / size, boldest / size))
    between = [float(figure(k * size)) for k in range(floor(low + 1e-6) + 1, ceil(high - 1e-6))]
    return stepped_knob(
        cause, section, asset, key, [boldest, *(between[::-1] if boldest > old else between)], measure
    )


def stepped_knob(cause: str, section: str, asset: Asset, key: str, values: list[float], measure: str) -> Knob:
    old = getattr(asset, key)
    change = f"{'raise' if values[0] > old else 'lower'} {key} of {asset.name} from {figure(old)} to"
    return Knob(
        cause, (section, asset.name, key), [(new, f"{change} {figure(new)}{measure}") for new in values]
    )
