"""Runs every workload in Gale and in each peer that can state it, checks that they agree, and prints the tables."""

import argparse
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from timeit import repeat

import numpy as np

import data
import files
import gale
import images
import library
import members
import protocols
import rig
import tasks
import whole_runs
import with_numba
import with_numpy
from timing import ROOT, Entrant, Run, Values, Worker, in_process, race, table, with_gale

STEPS = 10**7
PEERS = ["Numba", "LuaJIT", "NumPy", "numexpr", "exmex", "fasteval"]
THREADED_PEERS = ["Numba, all", "numexpr, all"]
# Random walks have no mean to compare, and chaos magnifies the last bit of a function.
WANDERING = {"gbm", "heston", "brownian", "bounded"}
SENSITIVE = {"mackey", "duffing"}


@dataclass
class Workload:
    name: str
    source: str
    target: float | None


def read(file: str) -> list[Workload]:
    rows = [line.split("\t") for line in (ROOT / "benches" / file).read_text().splitlines() if line[0] != "#"]
    return [Workload(name, source, float(target[0]) if target else None) for name, source, *target in rows]


def has_avx2() -> bool:
    try:
        return bool(gale.eval("true", simd="avx2"))
    except gale.GaleError:
        return False


def entrants(workload: Workload, out: Values, rust: Worker, lua: Worker) -> dict[str, Entrant]:
    name, source = workload.name, workload.source
    return {
        "Gale": in_process(with_gale(source, threads=1), out),
        "AVX2": in_process(with_gale(source, threads=1, simd="avx2") if has_avx2() else None, out),
        "VM alone": in_process(with_gale(source, threads=1, jit="off"), out),
        "Gale, all": in_process(with_gale(source), out),
        "Walker": in_process(with_gale(source, engine="walker"), out),
        **{who: rust.entrant(who, name, STEPS) for who in ("Rust", "exmex", "fasteval")},
        "LuaJIT": lua.entrant("luajit", name, STEPS),
        "Numba": in_process(with_numba.filler(name), out),
        "NumPy": in_process(with_numpy.filler(name), out),
        "numexpr": in_process(with_numpy.numexpr_filler(name, 1), out),
        "Numba, all": in_process(with_numba.filler(name, on_threads=True), out),
        "numexpr, all": in_process(with_numpy.numexpr_filler(name, os.cpu_count() or 1), out),
    }


def is_alike(workload: Workload, theirs: Values, ours: Values) -> bool:
    if workload.name in WANDERING:
        return bool(np.isfinite(theirs).all())
    if re.search(r"norm|R\(", workload.source):
        return bool(abs(theirs.mean() - ours.mean()) <= 6 * np.sqrt((theirs.var() + ours.var()) / len(ours)))
    compared = 2 if workload.name in SENSITIVE else len(ours)
    return np.allclose(theirs[:compared], ours[:compared], rtol=1e-9, atol=1e-6)


def check_agreement(workload: Workload, runs: dict[str, Run]) -> None:
    """Gale's own runs agree exactly. A peer agrees to within rounding, or in the mean if it has its own draws."""
    for column, run in runs.items():
        if column in ("AVX2", "VM alone", "Gale, all", "Walker"):
            agrees = np.array_equal(run.sample, runs["Gale"].sample)
        else:
            agrees = is_alike(workload, run.sample, runs["Gale"].sample)
        if not agrees:
            raise SystemExit(f"{column} disagrees with Gale on {workload.name}")


def report(title: str, workloads: list[Workload], times: dict[str, dict[str, float]]) -> None:
    workloads = [workload for workload in workloads if workload.name in times]
    if not workloads:
        return
    rows = [(workload, times[workload.name]) for workload in workloads]
    columns = [
        name for name in ("Gale", "AVX2", "VM alone", *PEERS, "Rust", "Walker") if any(name in ns for _, ns in rows)
    ]
    table(
        f"{title}: ns per step on one thread",
        ["Workload", *columns],
        ([w.name, *map(ns.get, columns)] for w, ns in rows),
    )

    def best_peer(ns: dict[str, float]) -> str:
        return min((peer for peer in PEERS if peer in ns), key=ns.__getitem__)

    def ratios(ns: dict[str, float]) -> list[float]:
        fastest = ns[best_peer(ns)]
        return [fastest / ns["Gale"], fastest / ns.get("AVX2", ns["Gale"]), ns["Walker"] / ns["VM alone"]]

    means = [geometric_mean(column) for column in zip(*(ratios(ns) for _, ns in rows), strict=True)]
    heading = ["Workload", "Fastest peer", "Gale × that", "The same with AVX2", "VM alone × walker"]
    body: list[list[str | float | None]] = [[workload.name, best_peer(ns), *ratios(ns)] for workload, ns in rows]
    body.append(["geometric mean", None, *means])
    if any(workload.target for workload in workloads):
        heading.append("Target")
        for row, target in zip(body, [*(workload.target for workload in workloads), None], strict=True):
            row.append(target)
    table(f"{title}: Gale's speed as a multiple", heading, body)

    columns = ["Gale, all", *THREADED_PEERS]
    body = [[workload.name, *map(ns.get, columns), ns["Gale"] / ns["Gale, all"]] for workload, ns in rows]
    table(
        f"{title}: ns per step on {os.cpu_count()} threads",
        ["Workload", "Gale", "Numba", "numexpr", "Gale × one thread"],
        body,
    )


def names_and_calls(sources: dict[str, str], out: Values, rounds: int) -> None:
    runs = race({name: in_process(with_gale(sources[name], threads=1), out) for name in ("seasonal", "named")}, rounds)
    plain, named = (run.seconds * 1e9 / STEPS for run in runs.values())
    heading = ["Workload", "One line", "With `let` and a function", "Ratio"]
    table("The cost of names: ns per step", heading, [["seasonal", plain, named, named / plain]])

    def call(name: str) -> tuple[str, float]:
        program = gale.compile(sources[name])
        return name, min(repeat(lambda: program.run(100), number=1000, repeat=rounds)) * 1e3

    table(
        "One call from Python on a compiled program, for 100 steps",
        ["Workload", "µs"],
        map(call, ("sine", "seasonal", "ar2")),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "only",
        nargs="*",
        help="workloads to run, `library`, `trials`, `tasks`, `rig`, `members`, `fleet`, `data`, `image`, `files`, or `commands` for other runs of the command",
    )
    parser.add_argument("--rounds", type=int, default=20)
    arguments = parser.parse_args()

    rust, lua = (
        Worker(str(ROOT / "target/release/worker")),
        Worker("luajit", str(Path(__file__).with_name("worker.lua"))),
    )
    groups = {
        "Real programs": read("real_workloads.tsv"),
        "Recurrences": read("recurrences.tsv"),
        "Workloads": read("workloads.tsv"),
        "More workloads": read("more_workloads.tsv"),
    }
    out = np.ones(STEPS)
    times = {}
    for workload in (workload for group in groups.values() for workload in group):
        if workload.name in (arguments.only or [workload.name]) and workload.name != "named":
            print(workload.name, file=sys.stderr)
            runs = race(entrants(workload, out, rust, lua), arguments.rounds)
            check_agreement(workload, runs)
            times[workload.name] = {column: run.seconds * 1e9 / STEPS for column, run in runs.items()}
    for title, group in groups.items():
        report(title, group, times)
    sources = {workload.name: workload.source for group in groups.values() for workload in group}
    if "named" in (arguments.only or ["named"]):
        names_and_calls(sources, out, arguments.rounds)
    if "library" in (arguments.only or ["library"]):
        library.report(sources, out, arguments.rounds // 2 + 1)
    if "trials" in (arguments.only or ["trials"]):
        protocols.report(arguments.rounds)
    if "tasks" in (arguments.only or ["tasks"]):
        tasks.report(arguments.rounds // 2 + 1)
    if "rig" in (arguments.only or ["rig"]):
        rig.report(arguments.rounds)
    if "members" in (arguments.only or ["members"]):
        members.report(sources, arguments.rounds // 2 + 1)
    if "fleet" in (arguments.only or ["fleet"]):
        members.fleet(arguments.rounds // 4 + 1)
    if "data" in (arguments.only or ["data"]):
        data.report(arguments.rounds)
    if "image" in (arguments.only or ["image"]):
        images.report(arguments.rounds // 2 + 1)
    if "files" in (arguments.only or ["files"]):
        files.report(sources, arguments.rounds // 4 + 1)
    if "commands" in (arguments.only or ["commands"]):
        whole_runs.report(
            {workload.name: workload.source for workload in groups["Workloads"]}, rust, lua, arguments.rounds
        )


if __name__ == "__main__":
    main()
