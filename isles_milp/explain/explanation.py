"""What an explanation is made of, and how it reads."""

from dataclasses import dataclass, field

from isles_milp.errors import NO_SCHEDULE
from isles_milp.system.edits import Edits

MOST_FINDINGS = 8
# For what the sums find, when no change has been tried.
_HINTS = {
    "unit": "ease one of the two rules that clash",
    "load": "add supply, or set lost_load_cost so that load may be shed",
    "surplus": "ease what must run, or set dump_cost so that the surplus may be burnt",
    "up reserve": "add capacity, or lower reserve.up",
    "down reserve": "ease what must run, or lower reserve.down",
    "final level": "lower soc_final or upper_final",
}


@dataclass(frozen=True)
class Finding:
    """One rule that cannot be kept over one run of periods. A user's own constraint has no periods."""

    cause: str
    periods: range
    text: str


@dataclass(frozen=True)
class Remedy:
    """A change that cures the case. `edits` are its new values; a change to a user's constraint has none."""

    cause: str
    text: str
    edits: Edits = field(default_factory=dict)


@dataclass
class Explanation:
    findings: list[Finding] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)
    needs_all: bool = False  # whether the remedies work only together
    notes: list[str] = field(default_factory=list)
    opening: str = NO_SCHEDULE
    outcome: str = "there is a schedule"

    def __str__(self) -> str:
        lines = [self.opening, *self._finding_lines()]
        if len(self.remedies) == 1:
            lines.append(f"With this change {self.outcome}:")
        elif self.remedies:
            how = "these changes together" if self.needs_all else "any one of these changes"
            lines.append(f"With {how} {self.outcome}:")
        elif hints := dict.fromkeys(_HINTS[f.cause] for f in self.findings if f.cause in _HINTS):
            lines.append(f"What may help, though it was not tried: {'; '.join(hints)}.")
        return "\n".join([*lines, *(f"- {remedy.text}" for remedy in self.remedies), *self.notes])

    def _finding_lines(self) -> list[str]:
        if len(self.findings) <= MOST_FINDINGS:
            return [finding.text for finding in self.findings]
        # Each cause gets a line before any gets a second.
        firsts = {finding.cause: finding for finding in reversed(self.findings)}
        shown = sorted(self.findings, key=lambda finding: firsts[finding.cause] is not finding)
        shown = sorted(shown[: MOST_FINDINGS - 1], key=self.findings.index)
        return [
            *(finding.text for finding in shown),
            f"and {len(self.findings) - len(shown):,} more like these",
        ]
