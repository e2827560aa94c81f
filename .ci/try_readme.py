"""Runs the README's programs with a built command: `try_readme.py WORD…`, where the words start that command."""

import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

readme = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
sessions = "".join(re.findall(r"^```console\n(.*?)^```", readme, re.MULTILINE | re.DOTALL))
commands = re.findall(r"^\$ gale (.*)\n((?:[^$].*\n)*)", sessions, re.MULTILINE)
if not commands:
    sys.exit("the README has no commands")

with tempfile.TemporaryDirectory() as folder:
    for program, name in re.findall(r"^```gale\n(# (\S+)\n.*?)^```", readme, re.MULTILINE | re.DOTALL):
        Path(folder, name).write_text(program, encoding="utf-8")
    for options, expected in commands:
        words = shlex.split(options)
        ran = subprocess.run([*sys.argv[1:], *words], cwd=folder, capture_output=True, encoding="utf-8", check=False)
        is_written = "-o" not in words or Path(folder, words[words.index("-o") + 1]).exists()
        if ran.stdout + ran.stderr != expected or ran.returncode != expected.startswith("Error") or not is_written:
            sys.exit(f"gale {options} has ended with status {ran.returncode}:\n{ran.stdout}{ran.stderr}")
print(f"the README's {len(commands)} commands run")
