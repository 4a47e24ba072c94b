"""Saves plant files as whole matrices with SciPy and NumPy: save.py FOLDER PLANT.json ...

With no arguments, it writes the scipy-* and numpy-* files here. octave.m writes the rest.
"""

import json
import sys
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse


def whole(agents):
    """The matrices of the whole network, for u = K x. Q and R are the means of the agents' weights."""
    first = {kind: np.cumsum([0] + [agent[kind] for agent in agents]) for kind in ("states", "inputs")}
    x, u = (lambda members, at=at: [k for i in members for k in range(at[i], at[i + 1])] for at in first.values())
    n, m = (at[-1] for at in first.values())
    shapes = {"A": (n, n), "B": (n, m), "Q": (n, n), "R": (m, m), "W": (n, n), "K": (m, n), "pattern": (m, n)}
    model = {name: np.zeros(shape) for name, shape in shapes.items()}

    def add(name, rows, columns, block, factor=1):
        if rows and columns:
            model[name][np.ix_(rows, columns)] += factor * np.asarray(block, float)

    for i, agent in enumerate(agents):
        drivers, observed, charged = agent["stateSet"], agent["observationSet"], agent["costSet"]
        add("A", x([i]), x(drivers), agent["A"])
        add("B", x([i]), u(drivers), agent["B"])
        add("Q", x(charged), x(charged), agent["S"], 1 / len(agents))
        add("R", u(charged), u(charged), agent["R"], 1 / len(agents))
        add("W", x([i]), x([i]), np.eye(agent["states"]) * np.square(agent.get("noise", 1)))
        add("K", u([i]), x(observed), agent.get("K", 0))
        add("pattern", u([i]), x(observed), 1)
    return model | {"pattern": model["pattern"] > 0}


def sparse(model):
    return {name: scipy.sparse.csc_matrix(matrix) for name, matrix in model.items()}


def save_plants(folder, paths):
    for path in paths:
        model = whole(json.loads(path.read_text())["agents"])
        scipy.io.savemat(folder / f"{path.stem}.dense.mat", model)
        scipy.io.savemat(folder / f"{path.stem}.sparse.mat", sparse(model), do_compression=True)
        np.savez_compressed(folder / f"{path.stem}.npz", **model)


def save_fixtures(here):
    model = {name: np.array(rows) for name, rows in json.loads((here / "model.json").read_text()).items()}
    others = {"title": "three agents", "options": {"n": 3}, "poles": np.array([1j])}
    scipy.io.savemat(here / "scipy-dense.mat", others | model)
    scipy.io.savemat(here / "scipy-sparse.mat", sparse(model), do_compression=True)
    scipy.io.savemat(here / "scipy-complex.mat", model | {"A": model["A"] + 1j}, do_compression=True)
    scipy.io.savemat(here / "scipy-struct.mat", model | {"A": {"value": 1}}, do_compression=True)
    scipy.io.savemat(here / "scipy-huge.mat", model | {"A": scipy.sparse.csc_matrix((10**6, 10**5))}, do_compression=True)
    scipy.io.savemat(here / "scipy-v4.mat", {"A": model["A"]}, format="4")
    np.savez(here / "numpy-plain.npz", **model)
    odd = {"A": np.asfortranarray(model["A"]), "B": model["B"].astype(">f4"), "R": np.diag(model["R"]).astype("i2")}
    np.savez_compressed(here / "numpy-mixed.npz", **model | odd)
    np.savez_compressed(here / "numpy-complex.npz", **model | {"A": model["A"] + 1j})
    np.savez_compressed(here / "numpy-pickled.npz", **model | {"A": np.array(None)})
    np.savez_compressed(here / "numpy-huge.npz", **model | {"A": np.zeros((3000, 3000), bool)})


if len(sys.argv) > 1:
    save_plants(Path(sys.argv[1]), map(Path, sys.argv[2:]))
else:
    save_fixtures(Path(__file__).parent)
