#!/usr/bin/env python3
"""Serves a Gymnasium environment, or a parallel one of PettingZoo's, to `malspi run --simulator`.

    python3 malspi_gym.py FILE.py:NAME [ARGUMENT ...]
    python3 malspi_gym.py MODULE:NAME [ARGUMENT ...]

NAME is a class or a function that makes the environment from the arguments, as text. Whatever it prints goes to standard error,
and its `close` is called at the end. This file needs Python 3.9 and no package.

- The state is the observation, flattened. A Dict is in the order of `observation_space`, as FlattenObservation gives it. With no
  space, keys keep the order of the first observation. Gymnasium may sort a Dict's keys, which puts room10 before room2, and a
  list of pairs keeps your order.
- The action is a list, or an array if the environment has imported NumPy. Each Box of `action_space` clips its part, and gives it
  its shape and type. Spaces that are not continuous are refused.
- The costs are info["costs"], or else the negative of the reward, which then needs an entry for each agent.
- The applied inputs are info["inputs"], or else the action. A wrapper such as ClipAction clips behind an unbounded Box, so leave
  it out, or report what it applied.
- An episode is done when it is terminated or truncated.

In PettingZoo's form, agent i is possible_agents[i], and the rules hold for each agent. Agents with no action space share the
inputs equally, and the episode ends when any agent's does. That form is tested only on plain objects.
"""

from __future__ import annotations

import functools
import importlib
import itertools
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, Protocol, TextIO


class Environment(Protocol):
    def reset(self, *, seed: int) -> tuple[Any, Any]:
        """Returns the observation and an info."""

    def step(self, action: Any) -> tuple[Any, Any, Any, Any, Any]:
        """Returns the observation, the reward, whether the episode terminated, whether it was truncated, and an info."""


def flatten(value: Any, like: Any = None) -> list[float]:
    """The numbers in a scalar, an array, or any nesting of sequences and mappings.

    A mapping with the keys of `like`, which is a space or another such value, is read in their order there.
    """
    like = getattr(like, "spaces", like)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        order = like if isinstance(like, Mapping) and set(like) == set(value) else value
        return [number for key in order for number in flatten(value[key], order[key])]
    if isinstance(value, Iterable) and not isinstance(value, str):
        parts = itertools.chain(like if isinstance(like, Sequence) else [], itertools.repeat(None))
        return [number for item, part in zip(value, parts) for number in flatten(item, part)]
    return [float(value)]


class Observations:
    """Flattens observations in the order of their space, or with none in that of the first one."""

    def __init__(self, space: Any) -> None:
        self.like = space if hasattr(space, "spaces") else None

    def read(self, observation: Any) -> list[float]:
        if self.like is None:
            self.like = observation
        return flatten(observation, self.like)


def leaves(space: Any) -> list[Any]:
    """The spaces inside any nesting of Dicts and Tuples, in order."""
    parts = getattr(space, "spaces", None)
    if parts is None or type(space).__name__ == "OneOf":
        return [space]
    return [leaf for part in (parts.values() if isinstance(parts, Mapping) else parts) for leaf in leaves(part)]


def is_box(space: Any) -> bool:
    return hasattr(space, "low") and hasattr(space, "high")


def is_continuous(leaf: Any) -> bool:
    """An environment that is no Gymnasium's need not describe its actions."""
    kind = getattr(getattr(leaf, "dtype", None), "kind", "f")
    return kind == "f" and (is_box(leaf) or not type(leaf).__module__.startswith("gymnasium."))


class Actions:
    """Builds the actions of a space from the inputs."""

    def __init__(self, space: Any) -> None:
        self.space = space
        for leaf in leaves(space):
            if not is_continuous(leaf):
                sys.exit(f"The actions are not continuous: {leaf}. A linear controller needs a Box of floating-point numbers.")
        self.boxed = sum(len(flatten(leaf.low)) for leaf in leaves(space) if is_box(leaf))
        self.unsized = sum(not is_box(leaf) for leaf in leaves(space))

    def build(self, inputs: list[float]) -> Any:
        """Parts of unknown size get equal shares of the inputs that no Box takes."""
        share = max(0, len(inputs) - self.boxed) // max(1, self.unsized)
        if self.boxed + share * self.unsized != len(inputs):
            size = f"{self.unsized} part(s) with no Box" if self.unsized else f"{self.boxed} number(s)"
            sys.exit(f"The action space has {size}, but the scenario has {len(inputs)} input(s).")
        return self.take(self.space, iter(inputs), share)

    def take(self, space: Any, inputs: Iterator[float], share: int) -> Any:
        """Numbers are clipped to a Box and in its shape, and an array if NumPy is in use."""
        parts = getattr(space, "spaces", None)
        if isinstance(parts, Mapping):
            return {key: self.take(part, inputs, share) for key, part in parts.items()}
        if parts is not None:
            return tuple(self.take(part, inputs, share) for part in parts)
        if is_box(space):
            numbers = [min(max(next(inputs), low), high) for low, high in zip(flatten(space.low), flatten(space.high))]
        else:
            numbers = list(itertools.islice(inputs, share))
        numpy = sys.modules.get("numpy")
        if numpy is None:
            return numbers
        shape = getattr(space, "shape", None)
        return numpy.array(numbers, dtype=getattr(space, "dtype", None)).reshape(len(numbers) if shape is None else shape)


class Parallel:
    """An environment of PettingZoo's parallel API in Gymnasium's form, with the agents in the order of `possible_agents`."""

    def __init__(self, environment: Any) -> None:
        if hasattr(environment, "agent_iter"):
            sys.exit("The agents take turns, but they must act together. Give the environment's parallel_env.")
        self.environment = environment
        self.agents = list(environment.possible_agents)
        self.action_space = SimpleNamespace(spaces={agent: self.space_of(agent, "action_space") for agent in self.agents})
        self.observations = {agent: Observations(self.space_of(agent, "observation_space")) for agent in self.agents}

    def space_of(self, agent: Any, name: str) -> Any:
        method = getattr(self.environment, name, None)
        return method(agent) if callable(method) else getattr(self.environment, name + "s", {}).get(agent)

    def reset(self, *, seed: int) -> tuple[Any, Any]:
        observations, _ = self.environment.reset(seed=seed)
        return self.read(observations), {}

    def step(self, action: Any) -> tuple[Any, Any, Any, Any, Any]:
        given = {agent: flatten(action[agent]) for agent in self.agents}
        observations, rewards, terminations, truncations, infos = self.environment.step(action)
        own = {agent: infos.get(agent, {}) for agent in self.agents}
        info = {
            "inputs": {agent: own[agent].get("inputs", given[agent]) for agent in self.agents},
            "costs": [own[agent]["costs"] if "costs" in own[agent] else -rewards[agent] for agent in self.agents],
        }
        return self.read(observations), None, any(terminations.values()), any(truncations.values()), info

    def read(self, observations: Mapping[Any, Any]) -> list[list[float]]:
        return [self.observations[agent].read(observations[agent]) for agent in self.agents]


class Server:
    """Answers the requests of the protocol in docs/integration.md."""

    def __init__(self, environment: Environment) -> None:
        self.environment = environment
        self.observations = Observations(getattr(environment, "observation_space", None))

    @functools.cached_property
    def actions(self) -> Actions:
        """An environment may set its action space as late as its first reset."""
        return Actions(getattr(self.environment, "action_space", None))

    def answer(self, request: Mapping[str, Any]) -> dict[str, Any]:
        if "reset" in request:
            observation, _ = self.environment.reset(seed=request["reset"])
            return {"state": self.observations.read(observation)}

        action = self.actions.build(flatten(request["inputs"]))
        given = flatten(action)  # The environment may write to its action.
        observation, reward, terminated, truncated, info = self.environment.step(action)
        reply = {
            "state": self.observations.read(observation),
            "inputs": flatten(info.get("inputs", given), self.actions.space),
            "done": bool(terminated or truncated),
        }
        if "costs" in info:
            reply["costs"] = flatten(info["costs"], self.observations.like)
        elif reward is not None:
            reply["costs"] = [-share for share in flatten(reward, self.observations.like)]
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
        server = Server(Parallel(environment) if hasattr(environment, "possible_agents") else environment)
        for line in sys.stdin:
            print(json.dumps(server.answer(json.loads(line))), file=replies, flush=True)
    finally:
        if hasattr(environment, "close"):
            environment.close()


if __name__ == "__main__":
    main(sys.argv[1:])
