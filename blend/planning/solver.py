"""Solves a linear or integer program with PuLP/CBC or HiGHS. Nothing else imports a solver."""

from __future__ import annotations

import errno
import logging
import math
import re
import subprocess
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from blend.domain.program import Linear, Program
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.progress import Progress, silent
from blend.planning.scratch import scratch_folder

GRACE_SECONDS = 5.0  # how long CBC may overrun its limit before it is ended
LINEAR_SECONDS = 60.0  # a relaxation is of no use half done, so the user's limit does not cut it short
POLL_SECONDS = 0.2
GAP = 1e-7
# No such file, or one for another processor. The last code is macOS's.
NO_BINARY = (errno.ENOENT, errno.ENOEXEC, getattr(errno, "EBADARCH", errno.ENOEXEC))

_absent_cbc: set[str] = set()  # paths already found to be of no use, and reported


@dataclass(frozen=True)
class Solution:
    values: NDArray[np.float64] | None  # None if nothing was found
    proven: bool  # optimal or, with no values, impossible
    bound: float = -math.inf

    def start(self, program: Program) -> Linear:
        """Its whole numbers, to start the next search from."""
        assert self.values is not None
        return {int(variable): round(self.values[variable]) for variable in np.flatnonzero(program.whole)}

    def of(self, terms: Linear) -> float:
        assert self.values is not None
        return float(self.values[list(terms)] @ np.array(list(terms.values()))) if terms else 0.0


@dataclass(frozen=True)
class _Job:
    program: Program
    objective: Linear
    start: Mapping[int, float]
    nodes: int | None
    seconds: float
    tick: Callable[[], None]


class _CbcFailed(Exception):
    pass


class _CbcAbsent(Exception):
    pass


@dataclass
class Solver:
    """The solver of one plan. Once CBC has failed, HiGHS does the rest."""

    name: str
    time_limit: float
    progress: Progress = silent
    notices: list[Text] = field(default_factory=list)
    stage: tuple[float, Text] = field(default_factory=lambda: (0.0, Text("Choosing the bales")))

    @classmethod
    def of(cls, settings: Settings, progress: Progress = silent) -> Solver:
        return cls(settings.solver, settings.time_limit, progress)

    def report(self, done: float, doing: Text) -> None:
        self.stage = (done, doing)
        self.progress(done, doing)

    def solve(
        self,
        program: Program,
        objective: Linear,
        start: Mapping[int, float] | None = None,
        nodes: int | None = None,
        seconds: float | None = None,
    ) -> Solution:
        """Minimise. `nodes` caps the work and so gives the same answer each time; `seconds` does not."""
        integer = any(program.whole)
        seconds = (seconds or self.time_limit) if integer else max(self.time_limit, LINEAR_SECONDS)
        job = _Job(program, objective, start or {}, nodes, seconds, lambda: self.progress(*self.stage))
        began = time.monotonic()
        solution = self._run(job)
        if nodes and not solution.proven and time.monotonic() - began >= seconds:
            self._notice(Text("The time limit cut a search short, so another run may give another plan."))
        return solution

    def _run(self, job: _Job) -> Solution:
        # Within a cap on nodes, CBC often misses what HiGHS finds and proves in a tenth of the time.
        if self.name == "cbc" and not job.nodes and cbc_path() not in _absent_cbc:
            try:
                return _cbc(job)
            except _CbcAbsent:
                _report_absent_cbc()
            except (_CbcFailed, OSError):
                self.name = "highs"
                self._notice(Text("The CBC solver could not run, stopped or overran, so HiGHS took over."))
        return _highs(job)

    def _notice(self, text: Text) -> None:
        if text not in self.notices:
            self.notices.append(text)


def cbc_path() -> str:
    return str(pulp.PULP_CBC_CMD.pulp_cbc_path)


def _report_absent_cbc() -> None:
    """It is a fact about the computer and not about a plan, so it goes to the terminal, once."""
    if cbc_path() not in _absent_cbc:
        _absent_cbc.add(cbc_path())
        text = Text("The CBC solver is not available for this computer, so HiGHS makes the plans.")
        logging.getLogger(__name__).warning("%s", text)


def _write_mps(job: _Job, path: Path) -> None:
    program, model = job.program, pulp.LpProblem("plan", pulp.LpMinimize)
    variables = [
        model.add_variable(
            f"x{i}", low, None if high == math.inf else high, "Integer" if whole else "Continuous"
        )
        for i, (low, high, whole) in enumerate(zip(program.low, program.high, program.whole, strict=True))
    ]
    # The zeros declare every variable, used or not.
    model.setObjective(
        pulp.LpAffineExpression((v, job.objective.get(i, 0.0)) for i, v in enumerate(variables))
    )
    for index, (terms, low, high) in enumerate(program.rows):
        expression = pulp.LpAffineExpression((variables[i], factor) for i, factor in terms.items())
        senses = (
            {pulp.LpConstraintEQ: low}
            if low == high
            else {pulp.LpConstraintGE: low, pulp.LpConstraintLE: high}
        )
        for sense, side in senses.items():
            if math.isfinite(side):
                model.addConstraint(pulp.LpConstraint(expression, sense, rhs=side), f"r{index}s{sense + 1}")
    model.writeMPS(str(path))


def _cbc(job: _Job) -> Solution:
    """PuLP's own runner waits for ever and fails on a space in the folder's path, so we run CBC."""
    integer = any(job.program.whole)
    with scratch_folder() as folder:
        _write_mps(job, folder / "model.mps")
        command = [cbc_path(), "model.mps", "-timeMode", "elapsed", "-sec", str(job.seconds)]
        if integer:
            command += ["-ratio", "0", "-allow", str(GAP), "-increment", str(GAP)]
        if job.start:
            lines = (f"{i} x{i} {value}\n" for i, value in job.start.items())
            (folder / "start.txt").write_text(
                "Stopped on time - objective value 0\n" + "".join(lines), "ascii"
            )
            command += ["-mips", "start.txt"]
        command += ["-solve" if integer else "-initialSolve", "-solution", "solution.txt"]
        _run_to_end(command, folder, job)
        log = (folder / "log.txt").read_text("ascii", errors="replace")
        try:
            solution = _read_cbc((folder / "solution.txt").read_text("ascii"), log, job)
        except (ValueError, IndexError) as error:
            raise _CbcFailed from error
    if solution.values is None and not (solution.proven or integer):
        raise _CbcFailed
    return solution


def _run_to_end(command: list[str], folder: Path, job: _Job) -> None:
    deadline = time.monotonic() + job.seconds + GRACE_SECONDS
    with (folder / "log.txt").open("wb") as log:
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise (_CbcAbsent if error.errno in NO_BINARY else _CbcFailed) from error
        try:
            while process.poll() is None and time.monotonic() < deadline:
                try:
                    process.wait(POLL_SECONDS)
                except subprocess.TimeoutExpired:
                    job.tick()
        finally:
            process.kill()
            process.wait()
    if process.returncode:
        raise _CbcFailed


def _read_cbc(text: str, log: str, job: _Job) -> Solution:
    status, *lines = text.splitlines()
    if status.startswith(("Infeasible", "Integer infeasible")):
        # CBC also says so when the clock stops its preprocessing.
        spent = re.search(r"Wallclock seconds\):\s*(\S+)", log)
        return Solution(None, proven=not spent or float(spent[1]) < job.seconds)
    values = np.zeros(len(job.program.low))
    for line in lines:
        _index, name, value, *_rest = line.replace("**", "").split()
        values[int(name[1:])] = float(value)
    proven = status.startswith("Optimal")
    if not _satisfies(job.program, values):  # a stop with no plan leaves fractions
        if proven:
            raise _CbcFailed
        return Solution(None, proven=False)
    if proven:
        return Solution(values, True, Solution(values, True).of(job.objective))
    bound = re.search(r"Lower bound:\s*(\S+)", log)
    return Solution(values, False, float(bound[1]) - 5e-4 if bound else -math.inf)  # printed to 3 decimals


def _satisfies(program: Program, values: NDArray[np.float64]) -> bool:
    whole, listed = values[program.whole], values.tolist()
    slack = 1e-3 + 1e-6 * float(np.abs(values).max(initial=0))  # CBC prints 8 significant digits
    return bool(np.all(np.abs(whole - whole.round()) < 1e-4)) and all(
        low - slack <= sum(listed[i] * factor for i, factor in terms.items()) <= high + slack
        for terms, low, high in program.rows
    )


def _highs(job: _Job) -> Solution:
    highs = _load_highs(job)
    cancelled: list[BaseException] = []
    last_tick = time.monotonic()

    def listen(event: Any) -> None:
        nonlocal last_tick
        try:
            if not cancelled and time.monotonic() - last_tick > POLL_SECONDS:
                last_tick = time.monotonic()
                job.tick()
        except BaseException as error:  # it must not unwind through C++
            cancelled.append(error)
        if cancelled:
            event.interrupt()

    integer = any(job.program.whole)
    (highs.cbMipInterrupt if integer else highs.cbSimplexInterrupt).subscribe(listen)
    highs.run()
    if cancelled:
        raise cancelled[0]
    status, info = highs.getModelStatus(), highs.getInfo()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solution(None, proven=status == highspy.HighsModelStatus.kInfeasible)
    proven = status == highspy.HighsModelStatus.kOptimal
    bound = info.objective_function_value if proven else info.mip_dual_bound if integer else -math.inf
    return Solution(np.array(highs.getSolution().col_value), proven, bound)


def _load_highs(job: _Job) -> Any:
    program, highs = job.program, highspy.Highs()
    options = {"output_flag": False, "time_limit": float(job.seconds), "mip_rel_gap": 0.0, "mip_abs_gap": GAP}
    options["threads"] = 1  # with more, HiGHS crashes or hangs on Windows
    for option, value in (options | ({"mip_max_nodes": job.nodes} if job.nodes else {})).items():
        highs.setOptionValue(option, value)
    highs.addVars(len(program.low), np.array(program.low), np.array(program.high))
    highs.changeColsCost(len(job.objective), list(job.objective), list(job.objective.values()))
    whole = np.flatnonzero(program.whole)
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
    terms, lows, highs_ = zip(*program.rows, strict=True)
    starts = np.cumsum([0, *map(len, terms)])
    columns = [i for row in terms for i in row]
    factors = [factor for row in terms for factor in row.values()]
    highs.addRows(len(terms), lows, highs_, len(columns), starts[:-1], columns, factors)
    if job.start:
        highs.setSolution(
            len(job.start), np.array(list(job.start), np.int32), np.array(list(job.start.values()), float)
        )
    return highs
