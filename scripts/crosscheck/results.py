"""What the check of one design found, and the totals of many."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Result:
    label: str
    #: By `subject: outcome`.
    counts: dict[str, int] = field(default_factory=dict)
    #: Each is `kind: what happened`.
    contradictions: list[str] = field(default_factory=list)
    #: What could not be checked, and why.
    remarks: list[str] = field(default_factory=list)

    def count(self, subject: str, outcome: str, amount: int = 1) -> None:
        key = f"{subject}: {outcome}"
        self.counts[key] = self.counts.get(key, 0) + amount

    def contradict(self, kind: str, detail: str) -> None:
        self.contradictions.append(f"{kind}: {detail}")

    def lines(self) -> list[str]:
        """The first contradiction of each kind, and the remarks."""
        kinds: dict[str, list[str]] = {}
        for contradiction in self.contradictions:
            kinds.setdefault(contradiction.partition(":")[0], []).append(contradiction)
        shown = [f"WRONG {first}" + (f" (and {len(rest)} more)" if rest else "") for first, *rest in kinds.values()]
        return [f"{self.label}: {line}" for line in shown + self.remarks]


def totals(results: list[Result]) -> list[str]:
    subjects: dict[str, Counter[str]] = {}
    for result in results:
        for key, amount in result.counts.items():
            subject, _, outcome = key.partition(": ")
            subjects.setdefault(subject, Counter())[outcome] += amount
    lines = [
        f"{subject}: {', '.join(f'{amount:,} {outcome}' for outcome, amount in (+outcomes).most_common())}"
        for subject, outcomes in sorted(subjects.items())
    ]
    wrong = [result for result in results if result.contradictions]
    kinds = Counter(kind for result in wrong for kind in {it.partition(":")[0] for it in result.contradictions})
    by_kind = "".join(f"\n  {amount} {kind}" for kind, amount in kinds.most_common())
    return [*lines, f"{len(results):,} designs, {len(wrong):,} with a contradiction{by_kind}"]
