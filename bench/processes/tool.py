"""Takes a log through 'scaffold', 'learn' and 'export', as a user would."""

from __future__ import annotations

import ctypes
import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from processes import Matrix, Process
from trial import Controller, Law


@dataclass
class Learned:
    outcome: str
    notes: list[str]
    is_vouched_for: bool  # false if it kept the initial gain and did not call that a success
    seconds: float
    controller: Controller


class Tool:
    """The command line, kept in one process by 'Benchmarks serve', so that no scaffolded scenario has to be compiled."""

    def __init__(self, command: list[str], folder: Path) -> None:
        self.folder, self.log = folder, folder / "log.csv"
        self._server = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def close(self) -> None:
        self._server.communicate()

    def run(self, *words: str) -> str:
        assert self._server.stdin and self._server.stdout
        print(json.dumps(words), file=self._server.stdin, flush=True)
        reply = json.loads(self._server.stdout.readline())
        if not reply["output"]:
            raise RuntimeError(reply["error"])
        return str(reply["output"])

    def tune(self, p: Process, feedforward: bool = False) -> Learned:
        """Learns from `log`. Only the targets and the limits are changed in the scaffolded signals."""
        loops = [word for i in range(1, p.n + 1) for word in ("--agent", f"y{i}:u{i}")]
        measured = ["--disturbance", "load"] if feedforward else []
        self.run("scaffold", "Loops", "--data", str(self.log), *loops, *measured, "--overwrite", "--json")
        signals = json.loads((self.folder / "Loops.signals.json").read_text())
        for agent, target, low, high in zip(signals["agents"], p.y0, p.low, p.high):
            agent["states"][0]["target"] = target
            agent["inputs"][0] |= {"min": low, "max": high}
        (self.folder / "edited.json").write_text(json.dumps(signals))
        return self.learn("TestScenario", self.log, "--signals", "edited.json")

    def learn(self, scenario: str, log: Path, *options: str) -> Learned:
        start = time.perf_counter()
        words = ["learn", scenario, "--data", str(log), *options, "--threads", "1", "--out", "learned", "--overwrite", "--json"]
        result = json.loads(self.run(*words))
        seconds = time.perf_counter() - start
        is_vouched_for = result["outcome"] == "completed" or result["gain"] != result["initialGain"]
        return Learned(result["outcome"], result["notes"], is_vouched_for, seconds, Controller.from_export(self.exported()))

    def exported(self) -> Any:
        return json.loads(self.run("export", "learned", "--as", "statespace"))

    def compiled(self) -> ctypes.CDLL:
        """The last controller, exported as C. Each gets a folder of its own, since a loaded library is found by its path."""
        library = Path(tempfile.mkdtemp(dir=self.folder)) / "loop.so"
        source = self.run("export", "learned", "--as", "c", "--name", "loop")
        compiler = ["cc", "-shared", "-fPIC", "-ffp-contract=off", "-xc", "-", "-o", str(library)]
        subprocess.run(compiler, input=source.encode(), check=True)
        return ctypes.CDLL(str(library))


def c_law(library: ctypes.CDLL, loops: int) -> Law:
    """The exported C after a reset. Its structures hold only doubles, so arrays stand in for them."""
    memory = np.zeros(4096)
    library.loop_reset(memory.ctypes)

    def law(target: Matrix, y: Matrix, load: float) -> Matrix:
        targets, readings, commands = np.append(target, 0.0), np.append(y, load), np.zeros(loops)
        library.loop_step(memory.ctypes, targets.ctypes, readings.ctypes, commands.ctypes)
        return commands

    return law
