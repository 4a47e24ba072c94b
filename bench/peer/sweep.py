"""Whole runs of the paper recipe on the speed peer: rollouts, steps, measured costs and exact costs.

    sweep.py PLANT.json FIRST_SEED END_SEED

Prints each run's last exact and measured cost as JSON. All of a run's rollouts are under the initial gain, so they advance
together, one matrix product a time step. So do its measurements, once every gain is known.
"""

from __future__ import annotations

import json
import sys

import numpy as np
import scipy.linalg as sla

from network import Matrix, Network, Rollout
from peer import Peer

ITERATIONS, SAMPLES, RATE, FLOOR = 30, 500, 0.03, 1.0


def rollouts(net: Network, rng: np.random.Generator) -> list[Rollout]:
    x = net.sigma * rng.standard_normal((SAMPLES + 1, ITERATIONS, len(net.A)))
    eta = rng.standard_normal((SAMPLES, ITERATIONS, len(net.K0)))
    x[1:] += eta @ net.B.T
    closed = np.ascontiguousarray((net.A + net.B @ net.K0).T)
    for t in range(SAMPLES):
        x[t + 1] += x[t] @ closed
    u = x[:-1] @ net.K0.T + eta
    costs = np.empty((SAMPLES, ITERATIONS, net.n))
    for j, agent in enumerate(net.agents):
        xj, uj = x[:-1, :, net.xs(net.cost_set[j])], u[:, :, net.us(net.cost_set[j])]
        costs[:, :, j] = np.einsum("tik,tik->ti", xj @ agent["S"], xj) + np.einsum("tik,tik->ti", uj @ agent["R"], uj)
    return [Rollout(x[:-1, k], u[:, k], x[1:, k], costs[:, k]) for k in range(ITERATIONS)]


def measure(net: Network, closed: Matrix, stages: Matrix, rng: np.random.Generator) -> Matrix:
    """Each gain's mean cost over one stretch of noise."""
    noise = net.sigma * rng.standard_normal((SAMPLES, len(net.A)))
    x = np.repeat(noise[:, None, :, None], len(closed), axis=1)
    for t in range(SAMPLES - 1):
        x[t + 1] += closed @ x[t]
    paths = x[..., 0].transpose(1, 0, 2)
    return np.einsum("gtk,gtk->g", paths @ stages, paths) / SAMPLES


def run(net: Network, peer: Peer, seed: int) -> dict[str, float]:
    rng = np.random.default_rng(seed)
    rows = [net.us([i]) for i in range(net.n)]
    gains = [net.K0]
    for data in rollouts(net, rng):
        step = peer.iterate(gains[-1], data, 1.0, FLOOR) - gains[-1]
        for own in rows:
            step[own] *= RATE / np.linalg.norm(step[own])
        gains.append(gains[-1] + step)
    S, R = (weight / net.n for weight in net.weights(list(range(net.n))))
    K = np.array(gains)
    closed, stages = net.A + net.B @ K, S + K.transpose(0, 2, 1) @ R @ K
    exact = [sla.solve_discrete_lyapunov(loop.T, stage).diagonal() @ net.sigma**2 for loop, stage in zip(closed, stages)]
    return {"cost": float(exact[-1]), "measured": float(measure(net, closed, stages, rng)[-1])}


def main() -> None:
    net = Network.load(sys.argv[1])
    peer = Peer(net, "indirect", SAMPLES)
    print(json.dumps([run(net, peer, seed) for seed in range(int(sys.argv[2]), int(sys.argv[3]))]))


if __name__ == "__main__":
    main()
