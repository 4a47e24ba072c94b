"""Six hanging pendulums joined by springs, with motors that saturate. It has the graphs of the scenario Pendulums.

    malspi run Pendulums --simulator "python3 adapters/python/malspi_gym.py adapters/python/pendulums.py:Pendulums"
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

COUNT = 6
TIME_STEP = 0.1
GRAVITY = 9.81
FRICTION = 0.3
SPRING = 2.0
MOST_TORQUE = 2.0
GUST = 0.1
EPISODE_STEPS = 200

Info = dict[str, list[float]]


class Pendulums:
    def __init__(self) -> None:
        self.reset(seed=0)

    def reset(self, *, seed: int) -> tuple[list[tuple[float, float]], Info]:
        self.random = random.Random(seed)
        self.angles = [self.random.gauss(0, 0.1) for _ in range(COUNT)]
        self.rates = [self.random.gauss(0, 0.1) for _ in range(COUNT)]
        self.steps = 0
        return list(zip(self.angles, self.rates)), {}

    def step(self, action: Sequence[float]) -> tuple[list[tuple[float, float]], float, bool, bool, Info]:
        torques = [min(max(wanted, -MOST_TORQUE), MOST_TORQUE) for wanted in action]
        costs = [10 * angle**2 + rate**2 + 0.1 * torque**2 for angle, rate, torque in zip(self.angles, self.rates, torques)]
        for i, angle in enumerate(self.angles):
            pull = sum(math.sin(self.angles[j] - angle) for j in (i - 1, i + 1) if 0 <= j < COUNT)
            acceleration = torques[i] + SPRING * pull - GRAVITY * math.sin(angle) - FRICTION * self.rates[i]
            self.rates[i] += TIME_STEP * acceleration + self.random.gauss(0, GUST)
        self.angles = [angle + TIME_STEP * rate for angle, rate in zip(self.angles, self.rates)]
        self.steps += 1
        info = {"costs": costs, "inputs": torques}
        return list(zip(self.angles, self.rates)), -sum(costs), False, self.steps >= EPISODE_STEPS, info
