"""Writes licenses/THIRD-PARTY.txt, from the crates that are built into the wheel. `--check` fails if it is stale."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[1]
NOTICES = PACKAGE / "licenses/THIRD-PARTY.txt"
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
IS_NOTICE = re.compile("licen[cs]e|copying|copyright|notice", re.IGNORECASE)
IS_MIT, IS_OTHER_CHOICE = (
    re.compile(r"\bMIT\b", re.IGNORECASE),
    re.compile("apache|unlicense|zlib|boost", re.IGNORECASE),
)


def cargo(*words: str) -> str:
    return subprocess.check_output(["cargo", *words, "--locked"], cwd=PACKAGE, text=True)


def crates() -> list[dict[str, Any]]:
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    built = {tuple(line.split()[:2]) for line in tree.splitlines()}
    known = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [crate for crate in known if crate["source"] and (crate["name"], f"v{crate['version']}") in built]


def texts(crate: dict[str, Any]) -> list[str]:
    """A crate's notices. Where it offers a choice that includes MIT, that is the one taken."""
    folder = Path(crate["manifest_path"]).parent
    files = sorted(file for file in folder.rglob("*") if IS_NOTICE.search(file.name) and file.is_file())
    files = [file for file in files if file.suffix != ".rs"]
    if " AND " not in crate["license"] and any(IS_MIT.search(file.name) for file in files):
        files = [file for file in files if not IS_OTHER_CHOICE.search(file.name)]
    authors = ", ".join(re.sub(" *<.*>", "", author) for author in crate["authors"]) or "its authors"
    found = [file.read_text(encoding="utf-8", errors="replace") for file in files]
    return found or [f"Copyright {authors}. The crate ships no licence file; the terms are those named above."]


def page() -> str:
    users: dict[str, list[str]] = defaultdict(list)
    wording: dict[str, str] = {}
    for crate in crates():
        for text in texts(crate):
            words = " ".join(text.split())
            wording.setdefault(words, "\n".join(line.rstrip() for line in text.strip("\n").splitlines()))
            users[words].append(f"{crate['name']} {crate['version']} ({crate['license']})")
    sections = ("\n".join(["=" * 80, *names, "-" * 80, wording[words], ""]) for words, names in users.items())
    return "\n".join(
        ["Gale's Python package has these libraries built in. Each notice follows those it covers.\n", *sections]
    )


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        NOTICES.write_text(page(), encoding="utf-8")
    elif NOTICES.read_text(encoding="utf-8") != page():
        sys.exit(f"{NOTICES.name} is stale: run {Path(__file__).name}")
