"""Measures whole runs of the `gale` command: starting up, printing text, and going on for longer."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import GALE, Worker, command, race, repeated, table

STEPS = 10**7


def first_value(source: str, rust: Worker, lua: Worker, rounds: int) -> None:
    def python(imports: str, value: str) -> list[str]:
        return [sys.executable, "-c", f"import {imports}; print({value})"]

    entrants = {
        "`true`": command("true"),
        "`gale 1 --to 1`": command(GALE, "1", "--to", "1"),
        "Gale": command(GALE, source, "--to", "1"),
        "LuaJIT": command(*lua.words, given="luajit sine 1\n"),
        "exmex": command(*rust.words, given="exmex sine 1\n"),
        "fasteval": command(*rust.words, given="fasteval sine 1\n"),
        "NumPy": command(*python("numpy", "127 + numpy.sin(numpy.arange(1)) / 2")),
        "numexpr": command(*python("numexpr", "numexpr.evaluate('127 + sin(t)/2', {'t': 0.0})")),
        "Numba": command(*python("math, numba", "numba.njit(lambda t: 127 + math.sin(t) / 2)(0)")),
    }
    rows = [(name, run.seconds * 1e3) for name, run in race(entrants, rounds).items()]
    table("From a new process to the first value of `sine`", ["Process", "ms"], rows)


def text_rows(sources: dict[str, str], rust: Worker, rounds: int) -> Iterator[list[str | float]]:
    for name in ("sine", "pulse", "seasonal"):
        words = [GALE, sources[name], "--to", str(STEPS)]
        entrants = {
            "values": rust.entrant("gale", name, STEPS),
            "zmij": rust.entrant("zmij", name, STEPS),
            "one": command(*words, "--threads", "1"),
            "all": command(*words),
        }
        ns = {column: run.seconds * 1e9 / STEPS for column, run in race(entrants, rounds, 1).items()}
        yield [name, ns["zmij"], ns["one"], ns["all"], ns["one"] / ns["zmij"], (ns["one"] - ns["values"]) / ns["zmij"]]


def peak_megabytes(words: list[str]) -> float:
    """Read while the run waits to write its last values, as a child's own figure starts at its parent's size."""
    with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
        assert process.stdout
        process.stdout.read(8)
        for _ in range(int(words[words.index("--to") + 1]) * 8 // 10**6 - 1):
            process.stdout.read(10**6)
        with open(f"/proc/{process.pid}/status") as status:
            kilobytes = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
        process.kill()
    return kilobytes / 1000


def scaling_rows(sources: dict[str, str], rounds: int) -> Iterator[list[str | float | None]]:
    for name, source in sources.items():
        empty, brief, lasting = (
            [GALE, source, "-f", "raw", "--threads", "1", "--to", str(n * STEPS)] for n in (0, 1, 10)
        )
        # Ten short runs stand against one long one, so that both meet as much of the machine's noise.
        best = race(
            {"start": command(*empty), "short": repeated(command(*brief), 10), "long": command(*lasting)}, rounds, 1
        )
        short = (best["short"].seconds - 10 * best["start"].seconds) * 1e8 / STEPS
        long = (best["long"].seconds - best["start"].seconds) * 1e8 / STEPS
        memory = [peak_megabytes(words) if sys.platform == "linux" else None for words in (brief, lasting)]
        yield [name, short, long, long / short, *memory]


def size_rows(rounds: int) -> Iterator[list[str | float | None]]:
    def terms(count: int) -> str:
        return " + ".join(f"{term % 97 + 2}*sin($t/{term + 3})" for term in range(count))

    def arms(count: int) -> str:
        return "if " + " elif ".join(f"$t%{7 * count}<{7 * arm + 7}: {arm * arm % 1000}" for arm in range(count))

    programs = {f"sum of {count:,} terms": terms(count) for count in (10_000, 30_000, 100_000)}
    programs |= {f"{count:,} `elif` arms": arms(count) for count in (10_000, 100_000)}
    with tempfile.TemporaryDirectory() as folder:
        for name, source in programs.items():
            (path := Path(folder, "large.gale")).write_text(source)
            words = [GALE, str(path), "-f", "raw", "--threads", "1", "--to"]
            entrants = {"compile": command(*words, "0")} | (
                {"run": command(*words, str(STEPS))} if "elif" in name else {}
            )
            ms = {what: run.seconds * 1e3 for what, run in race(entrants, rounds // 4 + 1, 2).items()}
            memory = peak_megabytes([*words, "100000"]) if sys.platform == "linux" else None
            yield [name, ms["compile"], memory, ms.get("run")]


def report(sources: dict[str, str], rust: Worker, lua: Worker, rounds: int) -> None:
    first_value(sources["sine"], rust, lua, rounds)
    heading = ["Workload", "zmij alone", "Command", "On all threads", "Command ÷ zmij", "Without generating ÷ zmij"]
    table("Text output: ns per step", heading, text_rows(sources, rust, rounds))
    heading = ["Workload", "ns at 10^7", "ns at 10^8", "Ratio", "MB at 10^7", "MB at 10^8"]
    table("Streaming `-f raw` on one thread, less the start", heading, scaling_rows(sources, rounds))
    table("Large programs", ["Program", "Compile, ms", "Peak MB", "With 10^7 steps, ms"], size_rows(rounds))
