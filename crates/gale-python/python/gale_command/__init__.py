"""The `gale` command. It stands outside the `gale` package, whose import of NumPy would slow every start."""

import signal
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec


def main() -> int:
    package = find_spec("gale")
    core = package and PathFinder.find_spec("gale._core", package.submodule_search_locations)
    if not core or not core.loader:
        sys.exit("Error: gale-series is damaged; install it again")
    # Python's own handler would only note a Ctrl-C, for after the run.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    module = module_from_spec(core)
    core.loader.exec_module(module)
    return int(module.command(["gale", *sys.argv[1:]]))
