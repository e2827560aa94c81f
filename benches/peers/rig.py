"""Plays to a pseudo-terminal for a minute at 1 kHz, beside a plain Python loop with pyserial, and times `live.step`.

This process is the rig. It notes when each byte comes, and sends a line about every 20 ms, which the player must echo.
"""

import gc
import os
import select
import subprocess
import sys
import time
from pathlib import Path
from timeit import repeat

import numpy as np

import gale
from tasks import TASK
from timing import GALE, table

STEPS = 60_000


def resident(process: "subprocess.Popen[bytes]") -> float | None:
    """In megabytes."""
    if sys.platform != "linux":
        return None
    return int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def listen(words: list[str]) -> list[str | float | None]:
    end, port = os.openpty()
    arrivals: list[float] = []
    answers: list[float] = []
    memory: list[float | None] = []
    rng, level, asked, next_line = np.random.default_rng(0), 0, None, None
    with subprocess.Popen([word.replace("PORT", os.ttyname(port)) for word in words]) as player:
        while len(arrivals) < STEPS:
            wait = 10 if next_line is None else max(0, next_line - time.perf_counter())
            if select.select([end], [], [], wait)[0]:
                heard, now = os.read(end, 4096), time.perf_counter()
                if asked is not None and level in heard:
                    answers.append(now - asked)
                    asked = None
                arrivals.extend([now] * len(heard))
                if asked is None and next_line is None:
                    next_line = now + rng.uniform(0.015, 0.025)
                if len(arrivals) > (5000, STEPS - 1000, STEPS * 2)[len(memory)]:
                    memory.append(resident(player))
            elif next_line is None:
                raise SystemExit(f"{words[0]} sends nothing")
            else:
                level, asked, next_line = 1 - level, time.perf_counter(), None
                os.write(end, b"lick %d\n" % level)
    os.close(end)
    os.close(port)
    # Each step is measured against the clock that the most punctual of the first second keeps.
    late = np.array(arrivals[:STEPS]) * 1e3 - np.arange(STEPS)
    late -= late[:1000].min()
    drift = np.median(late[-5000:]) - np.median(late[:5000])
    spread = [
        f"{figure:.2f}" for own in (late, np.array(answers) * 1e3) for figure in np.percentile(own, [50, 99, 100])
    ]
    return [*spread, f"{drift:+.3f}", *memory]


def report(rounds: int) -> None:
    options = ["-o", "PORT", "--live", "PORT", "-f", "raw", "--dtype", "u8", "--rest", "none", "--to", str(STEPS)]
    players = {
        "Gale": [GALE, "play", "in lick = false; lick", *options],
        "pyserial": [sys.executable, str(Path(__file__).with_name("rig_with_pyserial.py")), "PORT", str(STEPS)],
    }
    heading = [f"{what}, {which}" for what in ("Late", "Answer") for which in ("median", "99%", "worst")]
    gc.disable()
    rows = [[name, *listen(words)] for name, words in players.items()]
    gc.enable()
    table("A minute at 1 kHz on a pseudo-terminal: ms", ["Player", *heading, "Drift", "MB at 5 s", "MB at 59 s"], rows)

    live, calls = gale.compile(TASK, {"trials": 10**6}).live(), 100_000
    licks = iter((np.random.default_rng(0).random(calls * rounds) < 1 / 3000).tolist())
    step = min(repeat(lambda: live.step(lick=next(licks)), number=calls, repeat=rounds)) / calls
    table("The go/no-go task from Python: µs", ["`live.step`"], [[step * 1e6]])
