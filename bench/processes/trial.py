"""Records a log of a process in `processes.py` as an engineer would, and scores a controller on the true process."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import schur, solve_triangular

import processes
from processes import Lag, Matrix, Pi, Process, lag

Law = Callable[[Matrix, Matrix, float], Matrix]  # (targets, readings, load) → commands, called once a period


@dataclass
class Controller:
    """z' = A z + B e and u = trim + C z + D e, where e is the readings less their targets, and then any measured load."""

    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix

    @classmethod
    def from_export(cls, document: dict[str, Any]) -> Controller:
        D, order = np.array(document["D"], float), len(document["A"])
        shapes = {"A": (order, order), "B": (order, D.shape[1]), "C": (len(D), order)}
        A, B, C = (np.array(document[key], float).reshape(shape) for key, shape in shapes.items())
        return cls(A, B, C, D)


@dataclass
class Trial:
    make: Callable[..., Process]  # takes the sample time, dt, or chooses its own
    rows: int = 1000
    hold: int = 10  # the samples for which a test signal is held
    test: str = "prbs"  # prbs; steps; setpoints (under the PI); quiet (under the PI, with nothing to excite it)
    dt: float | None = None
    drift: float = 0  # the standard deviation of a slow load, in load steps
    weather: bool = False  # a daily swing of the load
    resolution: float = 0  # the step to which the log's readings are rounded

    def process(self) -> Process:
        return self.make(dt=self.dt) if self.dt else self.make()

    def record(self, seed: int) -> Matrix:
        """Readings, inputs and the load, a row a sample."""
        p, rng = self.process(), np.random.default_rng(seed)
        pi, signal, slow, rows = Pi(p), np.zeros(p.n), 0.0, []
        for k in range(self.rows):
            y = p.read() + p.noise * rng.standard_normal(p.n)
            y = np.round(y / self.resolution) * self.resolution if self.resolution else y
            slow = 0.995 * slow + 0.0999 * rng.standard_normal()
            load = p.load * (self.drift * slow + self.weather * np.sin(2 * np.pi * k * p.dt / 1440))
            if k % self.hold == 0:
                turn = k // self.hold - 1  # in a step test each input in turn goes up, back, down and back
                step = np.eye(p.n)[turn // 4 % p.n] * (1, 0, -1, 0)[turn % 4]
                signal = step if self.test == "steps" else rng.choice([-1.0, 1.0], p.n)
            if self.test in ("prbs", "steps"):
                u = p.u0 + p.move * signal
            else:
                u = pi(p.y0 + (self.test == "setpoints") * p.rise * signal / 2, y)
            rows.append([*y, *u, load])
            p.step(u, load)
        return np.array(rows)

    def write_log(self, path: str | Path, seed: int) -> None:
        p, table = self.process(), self.record(seed)
        names = [f"Time ({p.unit})", *(f"{kind}{i + 1}" for kind in "yu" for i in range(p.n)), "load"]
        np.savetxt(path, np.c_[np.arange(self.rows) * p.dt, table], "%.7g", ",", header=",".join(names), comments="")


def linear_law(p: Process, c: Controller) -> Law:
    """A state-space controller with clipped commands and no anti-windup."""
    z = np.zeros(len(c.A))

    def law(target: Matrix, y: Matrix, load: float) -> Matrix:
        e = np.append(y - target, load)[: c.D.shape[1]]
        u = p.u0 + c.C @ z + c.D @ e
        z[:] = c.A @ z + c.B @ e
        return np.clip(u, p.low, p.high)

    return law


def responses(p: Process, law: Law) -> dict[str, float]:
    """From rest, each set point steps in turn, and then the load. Errors are in set-point steps, and moves in spans."""
    rng, errors, inputs, clipped = np.random.default_rng(99), [], [], 0
    targets = [p.y0 + p.rise * (np.arange(p.n) < i) for i in range(p.n + 1)]
    p.reset()
    for target, load in [*((t, 0.0) for t in targets), (targets[-1], p.load)]:
        for _ in range(p.settle):
            u = law(target, p.read() + p.noise * rng.standard_normal(p.n), load)
            clipped += bool(((u <= p.low) | (u >= p.high)).any())
            errors.append((p.read() - target) / p.rise)
            inputs.append((u - p.u0) / p.span)
            p.step(u, load)
    e = np.reshape(errors, (-1, p.settle, p.n))
    return {"setpointIae": abs(e[1:-1]).sum() * p.dt, "loadIae": abs(e[-1]).sum() * p.dt,
            "travel": abs(np.diff(inputs[p.settle :], axis=0)).sum(), "clipped": clipped}


def frequency_response(A: Matrix, B: Matrix, C: Matrix, z: Matrix) -> Matrix:
    """C (zI − A)⁻¹ B at each z."""
    if len(A) == 0:
        return np.zeros((len(z), len(C), B.shape[1]))
    T, U = schur(A, output="complex")
    left, right, identity = C @ U, U.conj().T @ B, np.eye(len(A))
    return np.array([left @ solve_triangular(point * identity - T, right, check_finite=False) for point in z])


def peak_sensitivity(p: Process, c: Controller) -> float:
    """Ms: the peak of |S_ii| over loops and frequencies, with every loop closed. Infinite if the loop is unstable."""
    A, B, C = p.linear()
    moved = abs(B).sum(1) > 1e-6  # leaves out the states that only the load reaches
    for _ in A:
        moved |= abs(A[:, moved]).sum(1) > 1e-6
    A, B, C = A[np.ix_(moved, moved)], B[moved], C[:, moved]
    c = Controller(c.A, c.B[:, : p.n], c.C, c.D[:, : p.n])
    if abs(np.linalg.eigvals(np.block([[A + B @ c.D @ C, B @ c.C], [c.B @ C, c.A]]))).max() >= 1:
        return np.inf
    z = np.exp(1j * np.logspace(-3.5, np.log10(np.pi), 250))
    loop = frequency_response(A, B, C, z) @ (c.D + frequency_response(c.A, c.B, c.C, z))
    return float(abs(np.diagonal(np.linalg.inv(np.eye(p.n) - loop), axis1=1, axis2=2)).max())


def against_pi(p: Process, law: Law) -> dict[str, float]:
    """IAE and the inputs' travel as ratios to the PI's, and the number of steps in which a command was at a limit."""
    ours, pi = responses(p, law), responses(p, Pi(p))
    return {key: ours[key] / pi[key] for key in ("setpointIae", "loadIae", "travel")} | {"clipped": ours["clipped"]}


def with_tight_limits(trial: Trial) -> Trial:
    """The same trial, with each input limited to a little more than the steps in `responses` need of it at rest."""
    p = trial.process()
    pi, commands = Pi(p), []

    def recorded(target: Matrix, y: Matrix, load: float) -> Matrix:
        commands.append(pi(target, y))
        return commands[-1]

    responses(p, recorded)
    at_rest = np.reshape(commands, (-1, p.settle, p.n))[:, -p.settle // 10 :].mean(1)
    room = np.maximum(1.1 * abs(at_rest - p.u0).max(0), p.move)

    def make() -> Process:
        limited = trial.process()
        limited.low, limited.high = np.maximum(p.low, p.u0 - room), np.minimum(p.high, p.u0 + room)
        return limited

    return replace(trial, make=make, dt=None)


def _late(delay: float) -> Callable[..., Process]:
    return lambda **options: processes.dead_time(delay, **options)


def _reversed_tanks() -> Process:
    return processes.QuadrupleTank(minimum_phase=False)


def _loop(element: Lag, fit: Lag, noise: float = 0.1) -> Callable[..., Process]:
    """One loop with SIMC's PI for `fit`, which is its first-order or integrating form by Skogestad's half rule."""
    kc, ti = processes.simc(fit, fit.delay)
    settle = 15 * (sum(fit.taus) + (1 if fit.taus else 3) * fit.delay)
    size = 5 * abs(fit.gain) * (1 if fit.taus else 2 * fit.delay)
    return lambda dt=1.0: processes.TransferMatrix(
        [[element]], [element], dt=dt, y0=[50], u0=50, span=50, move=5, noise=noise * size / 5, rise=size, load=5,
        pi=([kc], [ti]), settle=round(settle / dt))


def random_trial(seed: int) -> Trial:
    """A lag of 5 to 80 rows and a dead time of up to 70, of either sign, under one of three tests. Half have a drifting load."""
    rng = np.random.default_rng([seed, 1])
    gain, tau, delay = rng.choice([-1, 1]) * 10 ** rng.uniform(-1, 1), rng.uniform(5, 80), rng.uniform(0, 70)
    make = _loop(lag(gain, tau, delay), lag(gain, tau, max(delay, tau / 10, 2)), noise=rng.uniform(0.05, 0.25))
    test = str(rng.choice(["prbs", "steps", "setpoints"]))
    hold = round(5 + (tau + delay) * (rng.uniform(0.2, 0.6) if test == "prbs" else rng.uniform(1.5, 3)))
    rows = max(int(rng.integers(1000, 2001)), 9 * hold)
    return Trial(make, rows, hold, test, drift=rng.choice([0, rng.uniform(0.1, 0.5)]))


TRIALS = {
    "wood-berry": Trial(processes.wood_berry),
    "wood-berry-fast": Trial(processes.wood_berry, rows=2000, hold=50, dt=0.2),
    "wood-berry-drift": Trial(processes.wood_berry, drift=0.5),
    "wood-berry-closed": Trial(processes.wood_berry, test="setpoints", hold=60),
    "wardle-wood": Trial(processes.wardle_wood, hold=15),
    "shell": Trial(processes.shell, hold=8),
    "shell-fast": Trial(processes.shell, rows=2000, hold=32, dt=1),
    "tanks": Trial(processes.QuadrupleTank, hold=15),
    "tanks-nonminimum": Trial(_reversed_tanks, hold=15),
    "level": Trial(processes.level, rows=600),
    "building": Trial(processes.Building, rows=2000, hold=12, drift=0.5, weather=True),
    "late-15-steps": Trial(_late(15), rows=1080, hold=120, test="steps"),
    "late-25": Trial(_late(25), hold=20),
    "late-30-closed": Trial(_late(30), rows=2000, hold=120, test="setpoints"),
}

# Other kinds of loop, which the trials do not cover.
KINDS = {
    "integrating": Trial(_loop(Lag(-0.05, (), 20), Lag(-0.05, (), 20), noise=0.03), hold=25),
    "integrating-closed": Trial(_loop(Lag(0.02, (), 10), Lag(0.02, (), 10)), rows=1500, hold=150, test="setpoints", drift=0.1),
    "inverse-response": Trial(_loop(Lag(2, (30, 10), 3, lead=-15), lag(2, 35, 23)), hold=25),
    "second-order": Trial(_loop(Lag(-1.5, (40, 25), 5), lag(-1.5, 52.5, 17.5)), hold=25, drift=0.2),
    "fourth-order": Trial(_loop(Lag(1, (20, 16, 12, 8)), lag(1, 28, 28)), hold=30),
    "overshooting": Trial(_loop(Lag(1, (20, 5), 8, lead=30), lag(1.5, 5, 8)), hold=15),
    "nearly-pure-delay": Trial(_loop(lag(1, 1, 20), lag(1, 1, 20)), hold=10),
    "dead-time-400-rows": Trial(_loop(lag(1, 40, 400), lag(1, 40, 400)), rows=4000, hold=200, drift=0.2),
    "fast-logging": Trial(_loop(lag(1, 30, 8), lag(1, 30, 8)), rows=8000, hold=200, dt=0.1),
    "coarse-sensor": Trial(_loop(lag(1, 30, 12), lag(1, 30, 12), noise=0.02), hold=20, resolution=1),
    "noiseless": Trial(_loop(lag(1, 30, 12), lag(1, 30, 12), noise=0), hold=20),
    "one-step-test": Trial(_loop(lag(1, 30, 12), lag(1, 30, 12)), rows=400, hold=140, test="steps"),
    "200-rows": Trial(_loop(lag(1, 10, 6), lag(1, 10, 6)), rows=200, hold=10),
    "closed-drift": Trial(_loop(Lag(1, (40, 8), 20), lag(1, 44, 24)), rows=2000, hold=150, test="setpoints", drift=0.3),
    "closed-quiet": Trial(_loop(lag(1, 30, 12), lag(1, 30, 12)), rows=2000, test="quiet", drift=0.5),
}
