"""Runs `blend` as a script would."""

import io
import json
import os
import signal
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from unittest.mock import patch

import typer

from blend.cli import main
from blend.i18n import speaking

typer.main.get_command = cache(typer.main.get_command)  # or every run would build all the commands again


def run(*arguments, language="en"):
    """In this process. An exception that would be a traceback fails the test."""
    command = ["blend", *map(str, arguments)]
    streams = [io.TextIOWrapper(io.BytesIO(), encoding="utf-8") for _stream in range(2)]
    status = 0
    with (
        patch.object(sys, "argv", command),
        patch.object(signal, "signal"),
        patch.dict(os.environ),
        redirect_stdout(streams[0]),
        redirect_stderr(streams[1]),
        speaking(language),
    ):
        try:
            main()
        except SystemExit as ended:
            status = ended.code or 0
    for stream in streams:
        stream.seek(0)
    return subprocess.CompletedProcess(command, status, *(stream.read() for stream in streams))


def run_json(*arguments):
    done = run(*arguments, "--json")
    return done.returncode, json.loads(done.stdout)


def run_process(*arguments, **environment):
    """In a new interpreter, which is slow: for what depends on start-up or on the environment."""
    command = [sys.executable, "-m", "blend", *map(str, arguments)]
    environment = os.environ | {"PYTHONUTF8": "1"} | environment
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)
