"""The algorithms that the paper's experiments compare, each run under a time limit."""

import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import measure
from listing import _DRAIN
from measure import Measurement
from streams import _SLIDE

COUNTING = ["auto", "tbc", "tbc+", "tbc++"]
LISTING = ["tbe", "tbe+"]
STREAMING = ["auto", "stbc", "stbc+"]

Outcome: TypeAlias = Measurement | Literal["stopped", "skipped", "failed"]


class Contender(NamedTuple):
    algorithm: str
    #: The authors' program, or None for tbfc.
    program: Path | None = None

    @property
    def name(self) -> str:
        return f"Their {self.algorithm}" if self.program else self.algorithm


class Task(NamedTuple):
    """What every contender must give the same counts for."""

    file: Path
    delta: int
    #: The window and the stride, in edges, if it is a stream.
    sliding: tuple[int, int] | None = None


def contenders(algorithms: list[str], program: Path | None) -> list[Contender]:
    theirs = [Contender(name, program) for name in algorithms if program and name != "auto"]
    return [*map(Contender, algorithms), *theirs]


@dataclass
class Runner:
    """Runs nothing twice, and raises if two runs of a task disagree."""

    #: Seconds for a whole process, reading included.
    limit: float
    outcomes: dict[tuple[Task, Contender, int], Outcome] = field(default_factory=dict)
    counts: dict[Task, list[int]] = field(default_factory=dict)

    def run(self, label: str, task: Task, contender: Contender, threads: int) -> Outcome:
        key = task, contender, 1 if contender.algorithm == "stbc" else threads
        if key in self.outcomes:
            return self.outcomes[key]
        label = f"{label}: {contender.name}"
        outcome: Outcome
        try:
            outcome = self._measure(*key) or "stopped"
        except RuntimeError as error:
            # Such as for want of memory, which should not cost the other results.
            print(f"{label}: {error}", file=sys.stderr)
            outcome = "failed"
        if isinstance(outcome, str):
            print(f"{label}: {outcome}", file=sys.stderr)
        else:
            print(f"{label}: {outcome.seconds:.3f} s", file=sys.stderr)
            if outcome.counts and self.counts.setdefault(task, outcome.counts) != outcome.counts:
                raise RuntimeError(f"{label} counts {outcome.counts}, not {self.counts[task]}")
        self.outcomes[key] = outcome
        return outcome

    def _measure(self, task: Task, contender: Contender, threads: int) -> Measurement | None:
        (file, delta, sliding), (algorithm, program), limit = task, contender, self.limit
        if program and sliding:
            return measure.authors_stream(program, file, delta, algorithm, *sliding, threads, limit)
        if program:
            return measure.authors(program, file, delta, algorithm, limit)
        if sliding:
            return measure.script_within(limit, _SLIDE, file, delta, *sliding, algorithm, threads)
        if algorithm in LISTING:
            return measure.script_within(limit, _DRAIN, file, delta, algorithm, threads)
        return measure.ours_within(limit, file, delta, algorithm, threads)
