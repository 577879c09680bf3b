"""Takes examples from the docs and runs them in a shell."""

import os
import re
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

from running import ROOT


def code_blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return [dedent(block) for block in re.findall(rf"```{language}\n(.*?) *```", text, re.DOTALL)]


def shell(script, folder, **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SHELFCAST_")}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", script], cwd=folder, env=environment | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    return done.stdout + done.stderr
