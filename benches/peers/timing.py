"""Times entrants in turn, whether they live in this process or in a worker, and draws tables."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import gale

ROOT = Path(__file__).resolve().parents[2]
GALE = str(ROOT / "target/release/gale")
SAMPLE_STRIDE = 9973

Values = NDArray[np.float64]
Filler = Callable[[Values], object]


@dataclass
class Run:
    seconds: float
    sample: Values


# One timed run, or none if the entrant cannot state the workload.
Entrant = Callable[[], Run | None]


def in_process(fill: Filler | None, out: Values) -> Entrant:
    def run() -> Run | None:
        if fill is None:
            return None
        start = time.perf_counter()
        fill(out)
        return Run(time.perf_counter() - start, out[..., ::SAMPLE_STRIDE].flatten())

    return run


def with_gale(source: str, **options: Any) -> Filler:
    program = gale.compile(source)
    return lambda out: program.run(len(out), out=out, **options)


def command(*words: str, given: str = "") -> Entrant:
    """A whole process, with its output thrown away."""

    def run() -> Run:
        start = time.perf_counter()
        subprocess.run(words, input=given, text=True, stdout=subprocess.DEVNULL, check=True, cwd=Path(__file__).parent)
        return Run(time.perf_counter() - start, np.empty(0))

    return run


def measured(words: Sequence[str]) -> tuple[float, float | None]:
    """The seconds and the peak megabytes of a process. The peak is read until the process has gone."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and sys.platform == "linux":
            with open(f"/proc/{process.pid}/status") as status:
                peak = max([peak, *(int(line.split()[1]) for line in status if line.startswith("VmHWM"))])
            time.sleep(0.002)
    if process.returncode:
        raise SystemExit(f"{words[0]} has failed")
    return time.perf_counter() - start, peak / 1000 or None


def repeated(entrant: Entrant, times: int) -> Entrant:
    return lambda: Run(sum(run.seconds for _ in range(times) if (run := entrant())), np.empty(0))


class Worker:
    """A process that times its own runs. It ends when this one closes its input."""

    def __init__(self, *words: str) -> None:
        self.words = words
        # NumPy asks for huge pages for its buffer, so the workers' buffers get them too.
        same_pages = os.environ | {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
        self.process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=same_pages)

    def entrant(self, who: str, workload: str, steps: int) -> Entrant:
        def run() -> Run | None:
            assert self.process.stdin and self.process.stdout
            print(who, workload, steps, file=self.process.stdin, flush=True)
            if not (answer := self.process.stdout.readline()):
                raise SystemExit(f"{who} died on {workload}")
            numbers = np.array(answer.split(), dtype=np.float64)
            return Run(numbers[0], numbers[1:]) if len(numbers) else None

        return run


def race(entrants: Mapping[str, Entrant], rounds: int, patience: float = 0.25) -> dict[str, Run]:
    """Each entrant's best run. They take turns, after one untimed round in which compilers do their work."""
    first = {name: run for name, entrant in entrants.items() if (run := entrant())}
    runs: dict[str, list[Run]] = {name: [] for name in first}
    for turn in range(rounds):
        for name, own in runs.items():
            # Short runs are the most disturbed by other work on the machine, so they get the most tries.
            seconds = (own[0] if own else first[name]).seconds
            tries = 3 if seconds < 0.06 else int(turn % 10 == 0 or seconds < patience)
            own.extend(filter(None, (entrants[name]() for _ in range(tries))))
    return {name: min(own, key=lambda run: run.seconds) for name, own in runs.items()}


def figure(value: float | None) -> str:
    return "" if value is None else f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def table(title: str, heading: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(heading)} |\n|---|{'--:|' * (len(heading) - 1)}")
    for row in rows:
        print(f"| {' | '.join(cell if isinstance(cell, str) else figure(cell) for cell in row)} |", flush=True)
