#!/usr/bin/env python3
"""Serves any object with Gymnasium's `reset` and `step` to `malspi run --simulator`.

    python3 malspi_gym.py FILE.py:NAME [ARGUMENT ...]
    python3 malspi_gym.py MODULE:NAME [ARGUMENT ...]

NAME is a class or a function that makes the environment from the arguments, as text.
"""

from __future__ import annotations

import importlib
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol, TextIO


class Environment(Protocol):
    def reset(self, *, seed: int) -> tuple[Any, Any]:
        """Returns the observation and an info."""

    def step(self, action: Any) -> tuple[Any, Any, Any, Any, Any]:
        """Returns the observation, the reward, whether the episode terminated, whether it was truncated, and an info."""


def flatten(value: Any) -> list[float]:
    """The numbers in a scalar, an array, or any nesting of sequences and mappings, in order."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        value = value.values()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [number for item in value for number in flatten(item)]
    return [float(value)]


def to_action(inputs: list[float], space: Any) -> Any:
    """The inputs as the environment takes them: clipped to a Box and in its shape, and an array if NumPy is in use."""
    if hasattr(space, "low") and hasattr(space, "high"):
        lows, highs = flatten(space.low), flatten(space.high)
        if len(lows) != len(inputs):
            raise ValueError(f"The action space has {len(lows)} number(s), but the scenario has {len(inputs)} input(s).")
        inputs = [min(max(value, low), high) for value, low, high in zip(inputs, lows, highs)]
    numpy = sys.modules.get("numpy")
    if numpy is None:
        return inputs
    return numpy.array(inputs, dtype=getattr(space, "dtype", None)).reshape(getattr(space, "shape", None) or -1)


def answer(environment: Environment, request: Mapping[str, Any]) -> dict[str, Any]:
    if "reset" in request:
        observation, _ = environment.reset(seed=request["reset"])
        return {"state": flatten(observation)}

    action = to_action(flatten(request["inputs"]), getattr(environment, "action_space", None))
    given = flatten(action)  # The environment may write to its action.
    observation, reward, terminated, truncated, info = environment.step(action)
    reply = {"state": flatten(observation), "inputs": flatten(info.get("inputs", given)), "done": bool(terminated or truncated)}
    if "costs" in info:
        reply["costs"] = flatten(info["costs"])
    elif reward is not None:
        reply["costs"] = [-share for share in flatten(reward)]
    return reply


def claim_output() -> TextIO:
    """Keeps standard output for replies. All other prints, those of C libraries too, go to standard error."""
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return replies


def load(target: str) -> Callable[..., Environment]:
    module, _, name = target.rpartition(":")
    folder = ""
    if module.endswith(".py"):
        folder, module = os.path.split(module[: -len(".py")])
    sys.path.insert(0, os.path.abspath(folder))
    create: Callable[..., Environment] = getattr(importlib.import_module(module), name)
    return create


def main(arguments: list[str]) -> None:
    if not arguments or ":" not in arguments[0]:
        sys.exit(__doc__)
    replies = claim_output()
    environment = load(arguments[0])(*arguments[1:])
    try:
        for line in sys.stdin:
            print(json.dumps(answer(environment, json.loads(line))), file=replies, flush=True)
    finally:
        if hasattr(environment, "close"):
            environment.close()


if __name__ == "__main__":
    main(sys.argv[1:])
