"""Ten people use one server for an hour, and its memory must level off. Linux only.

Each is a session on the app's websocket, which sends what a browser sends and draws nothing.
"""

from __future__ import annotations

import argparse
import asyncio
import importlib
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

ROOT = Path(__file__).resolve().parent.parent
PAGES = {
    "plan": 6,
    "": 2,
    "data": 1,
    "released": 1,
    "compare": 1,
    "outlook": 1,
    "parallel_run": 1,
}  # how often
READINGS = 24
MOST_GROWTH = 0.05  # from the third quarter of the run to the last
PATIENCE_SECONDS = 300


class Tab:
    def __init__(self, socket: ClientConnection, mill: str, tally: Counter[str]) -> None:
        self.socket, self.mill, self.tally = socket, mill, tally
        self.weights: list[str] = []  # the sliders on the page

    async def show(self, page: str, moved: dict[str, float] | None = None) -> None:
        """Asks for a run, and reads the page until it ends."""
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = page, f"mill={self.mill}"
        for slider, value in (moved or {}).items():
            request.rerun_script.widget_states.widgets.add(id=slider).double_array_value.data.append(value)
        await self.socket.send(request.SerializeToString())
        self.weights = []
        while True:
            message = ForwardMsg.FromString(await self.socket.recv(decode=False))
            element = message.delta.new_element
            if "factor-" in element.slider.id:
                self.weights.append(element.slider.id)
            if element.HasField("exception") or message.HasField("page_not_found"):
                raise RuntimeError(f"page '{page}' failed: {element.exception.message}")
            if message.HasField("script_finished"):
                self.tally["slider moves" if moved else "pages"] += 1
                return


async def _person(number: int, port: int, tally: Counter[str]) -> None:
    """Opens a tab, goes through some pages, moves sliders to new values, closes it, and begins again."""
    chance = random.Random(number)
    while True:
        # A browser that comes back keeps its sliders, so its Home and Outlook are worked out anew.
        browser = number if chance.random() < 0.1 else chance.getrandbits(128)
        async with connect(
            f"ws://127.0.0.1:{port}/_stcore/stream",
            additional_headers={"Cookie": f"blend_browser={browser:032x}"},
            max_size=None,
            ping_interval=None,
            open_timeout=PATIENCE_SECONDS,
            proxy=None,
        ) as socket:
            tab = Tab(socket, chance.choice(["sample", "sample", "sample-hvi"]), tally)
            tally["sessions"] += 1
            for page in ["", *chance.choices(list(PAGES), list(PAGES.values()), k=chance.randint(2, 5))]:
                await asyncio.wait_for(tab.show(page), PATIENCE_SECONDS)
                for _move in range(chance.randint(2, 6) if page == "plan" else 0):
                    await asyncio.sleep(chance.uniform(0.5, 3))
                    moved = {chance.choice(tab.weights): round(chance.uniform(0.05, 1), 6)}
                    await asyncio.wait_for(tab.show(page, moved), PATIENCE_SECONDS)
                await asyncio.sleep(chance.uniform(0.5, 3))


def _megabytes(pid: int) -> float:
    resident = re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    if resident is None:
        raise RuntimeError("the server ended")
    return int(resident[1]) / 1024


async def _watch(pid: int, port: int, people: int, minutes: float) -> list[float]:
    for _attempt in range(600):
        try:
            _reader, writer = await asyncio.open_connection("127.0.0.1", port)
        except OSError:
            await asyncio.sleep(0.1)
        else:
            writer.close()
            break
    tally, memory, began = Counter[str](), [], time.monotonic()
    crowd = [asyncio.create_task(_person(number, port, tally)) for number in range(people)]
    for _reading in range(READINGS):
        failed, _going = await asyncio.wait(
            crowd, timeout=60 * minutes / READINGS, return_when="FIRST_EXCEPTION"
        )
        for person in failed:
            person.result()
        memory.append(_megabytes(pid))
        counts = ", ".join(f"{count} {what}" for what, count in tally.items())
        print(f"{(time.monotonic() - began) / 60:5.1f} min {memory[-1]:6.0f} MB   {counts}", flush=True)
    if not tally["slider moves"]:
        raise RuntimeError("nobody got as far as a slider")
    return memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--people", type=int, default=10)
    parser.add_argument("--kept-mb", type=int, help="a smaller bound on results, which a short run can reach")
    options = parser.parse_args()
    port = importlib.import_module("tests.browser").free_port()
    with tempfile.TemporaryDirectory() as folder:
        bound = {} if options.kept_mb is None else {"BLEND_KEPT_MB": str(options.kept_mb)}
        command = [
            sys.executable,
            "-m",
            "blend",
            "--no-browser",
            "--port",
            str(port),
            "--db",
            f"{folder}/l.sqlite",
        ]
        server = subprocess.Popen(command, cwd=ROOT, env=os.environ | bound, stdout=subprocess.DEVNULL)
        try:
            memory = asyncio.run(_watch(server.pid, port, options.people, options.minutes))
        finally:
            server.kill()  # it would otherwise finish the work that it has begun
            server.wait()
    quarter = READINGS // 4
    before, last = median(memory[-2 * quarter : -quarter]), median(memory[-quarter:])
    print(f"third quarter {before:.0f} MB, last quarter {last:.0f} MB ({last / before - 1:+.1%})")
    if last > before * (1 + MOST_GROWTH):
        sys.exit("The server's memory is still growing.")


if __name__ == "__main__":
    main()
