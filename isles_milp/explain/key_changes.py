"""Keys of single assets that can be eased, and the search for the fewest and the smallest such changes.

A change is made in the case and not in the model, whose rows for one key also draw on the others.
"""

from collections.abc import Callable
from dataclasses import dataclass

from isles_milp.explain.explanation import Finding, Remedy
from isles_milp.explain.words import listed
from isles_milp.system.edits import Edits, KeyPath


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
    """Each change in turn at the mildest of its steps that still cures the case, found by bisection."""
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
