"""The Temperature Control Lab, as in src/Scenarios/HeaterBoard.cs, with our fits to two of APMonitor's logs."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from processes import Matrix
from trial import Law

ROOM, NOISE, KELVIN = 20.4, 0.1, 273.15
TARGETS = np.array([45.0, 35.0])


@dataclass
class Board:
    radiation: float
    link: float
    gains: tuple[float, float]
    lag: float

    def advance(self, x: Matrix, power: Matrix, room: float, seconds: float) -> Matrix:
        """A midpoint step. x has the heaters' temperatures in its first row, and the sensors' in its second."""
        def rate(at: Matrix) -> Matrix:
            heaters, sensors = at
            radiated = self.radiation * ((heaters + KELVIN) ** 4 - (room + KELVIN) ** 4)
            supplied = power * self.gains + self.link * (heaters[::-1] - heaters)
            return np.array([supplied - radiated, (heaters - sensors) / self.lag])

        return x + seconds * rate(x + seconds / 2 * rate(x))

    def write_log(self, path: Path, seed: int) -> None:
        """200 rows from cold, 3 s apart. Every 30 s one heater, each in turn, steps to a random power."""
        rng, x, power, rows = np.random.default_rng(seed), np.full((2, 2), ROOM), np.zeros(2), []
        for row in range(200):
            if row % 10 == 0:
                power[row // 10 % 2] = rng.uniform(0, 100)
            rows.append([3 * row, *power, *rng.normal(x[1], NOISE)])
            x = self.advance(x, power, ROOM, 3)
        np.savetxt(path, rows, "%.2f", ",", header="Time (sec),Heater 1,Heater 2,Temperature 1,Temperature 2", comments="")

    def score(self, law: Law, period: float, seed: int) -> tuple[float, float, float]:
        """From cold, the time to stay within 0.5 °C and the overshoot. Then the offset after the room cools by 3 °C."""
        rng, x, steps, errors = np.random.default_rng(seed), np.full((2, 2), ROOM), round(900 / period), []
        for room in [ROOM] * steps + [ROOM - 3] * steps:
            x = self.advance(x, law(TARGETS, rng.normal(x[1], NOISE), 0), room, period)
            errors.append(x[1] - TARGETS)
        warming, settled = np.array(errors[:steps]), np.array(errors[-steps // 3 :])
        last_outside = np.flatnonzero(abs(warming).max(1) > 0.5)[-1]
        return (last_outside + 2) * period, warming.max(), abs(settled.mean(0)).max()


# In github.com/APMonitor/arduino, under 2_Regression: Energy_balance_MIMO/Python_minimize and 2nd_order_MIMO/GEKKO.
STEPS = Board(4.20e-11, 0.00163, (0.00334, 0.00165), 16.7)
RANDOM = Board(4.32e-11, 0.00196, (0.00351, 0.00144), 18.8)
