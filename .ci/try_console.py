"""Uses the Windows command on Wine's console, as a person would: `try_console.py GALE.EXE`."""

import os
import pty
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

GALE = ["wine", str(Path(sys.argv[1]).resolve())]


def on_console(words: list[str], meanwhile: Callable[[int], None] = lambda _: None) -> tuple[int, str]:
    """The exit status, and all that the console has shown."""
    child, terminal = pty.fork()
    if child == 0:
        os.execvp("sh", ["sh", "-c", 'stty cols 100 rows 40; exec "$@"', "-", *GALE, *words])
    meanwhile(terminal)
    shown = b""
    try:
        while more := os.read(terminal, 4096):
            shown += more
    except OSError:
        pass
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), shown.decode(errors="replace")


def require(holds: bool, what: str, seen: object) -> None:
    if not holds:
        sys.exit(f"on Windows, {what}: {seen}")


drawn = subprocess.check_output([*GALE, "plot", "sin(t/9)", "--size", "60x12"], encoding="utf-8")
status, shown = on_console(["plot", "sin(t/9)", "--size", "60x12", "--color", "never"])
require(status == 0 and not drawn.isascii() and set(drawn) <= set(shown), "a plot is garbled", shown)
status, shown = on_console(["sinn(π)", "--color", "never"])
require(status == 1 and "╭─[" in shown and "sinn(π)" in shown, "a message is garbled", shown)

with tempfile.TemporaryDirectory() as folder:
    old = Path(folder, "a.txt")
    old.write_text("old")

    def interrupt(terminal: int) -> None:
        deadline = time.monotonic() + 60
        while len(os.listdir(folder)) < 2 and time.monotonic() < deadline:
            time.sleep(0.05)
        os.write(terminal, b"\x03")

    status, shown = on_console(["1", "--to", "inf", "-f", "events", "-o", str(old)], interrupt)
    is_tidy = old.read_text() == "old" and os.listdir(folder) == [old.name]
    require(status != 0 and "Interrupted" in shown and is_tidy, "Ctrl-C does not tidy up", shown)

with subprocess.Popen([*GALE, "t", "--to", "inf"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as endless:
    assert endless.stdout and endless.stderr
    endless.stdout.read(10)
    endless.stdout.close()
    said = endless.stderr.read()
    require(endless.wait() == 0 and not said, "a closed pipe is an error", said)
print("plots, messages, Ctrl-C and a closed pipe work on Wine's console")
