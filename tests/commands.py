"""Runs `blend` as a script would."""

import json
import os
import subprocess
import sys


def run(*arguments, **environment):
    command = [sys.executable, "-m", "blend", *map(str, arguments)]
    environment = os.environ | {"PYTHONUTF8": "1"} | environment
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)


def run_json(*arguments):
    done = run(*arguments, "--json")
    return done.returncode, json.loads(done.stdout)
