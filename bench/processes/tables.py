"""Prints how controllers learned from logs do on the true processes. 'bench/run processes' runs it."""

from __future__ import annotations

import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

import heaters
from tool import Tool, c_law
from trial import KINDS, TRIALS, Trial, against_pi, linear_law, peak_sensitivity, random_trial, with_tight_limits

LOGS = 3
USAGE = """usage: bench/run processes [trials FIRST_SEED [NAME...] | kinds FIRST_SEED [NAME...] | saturated FIRST_SEED NAME...
    | random FIRST_SEED COUNT | feedforward FIRST_SEED | heaters FIRST_SEED COUNT | real-heaters STEPS_LOG RANDOM_LOG]"""


def header(*names: str) -> None:
    row(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def scores(tool: Tool, name: str, trial: Trial, seed: int) -> list[float] | None:
    """The columns of the trials' table for one log; None if it is refused."""
    p = trial.process()
    trial.write_log(tool.log, seed)
    learned = tool.tune(p)
    if learned.outcome != "completed":
        print(f"{name}, seed {seed}: {learned.outcome}.", *learned.notes, file=sys.stderr)
    if not learned.is_vouched_for:
        return None
    linear, in_c = against_pi(p, linear_law(p, learned.controller)), against_pi(p, c_law(tool.compiled(), p.n))
    return [peak_sensitivity(p, learned.controller), linear["setpointIae"], linear["loadIae"], linear["travel"],
            in_c["setpointIae"], in_c["loadIae"], in_c["clipped"], learned.seconds]


def print_trials(tool: Tool, trials: dict[str, Trial], first_seed: int, names: list[str]) -> None:
    """The worst of three logs. IAE and travel are ratios to the PI's."""
    scores(tool, "Warm-up", TRIALS["wood-berry"], first_seed)
    header("Process", "Refused", "Ms", "Set-point IAE", "Load IAE", "Travel", "C: set-point IAE", "C: load IAE",
           "C: steps at a limit", "`learn`, s")
    ratios = []
    for name in names or trials:
        found = [each for seed in range(first_seed, first_seed + LOGS) if (each := scores(tool, name, trials[name], seed))]
        worst = [max(column) for column in zip(*found)]
        ratios += worst[1:3]
        row(f"`{name}`", LOGS - len(found), *worst)
    print(f"\nThe geometric mean of the IAE ratios is {np.exp(np.mean(np.log(ratios))):.3f}.")


def print_random(tool: Tool, seeds: range) -> None:
    peaks: dict[str, list[float]] = defaultdict(list)  # NaN for a refusal
    for seed in seeds:
        trial = random_trial(seed)
        trial.write_log(tool.log, seed)
        learned = tool.tune(trial.process())
        peak = peak_sensitivity(trial.process(), learned.controller) if learned.is_vouched_for else np.nan
        peaks[trial.test].append(peak)
        if not peak < 3:
            print(f"Seed {seed}, {trial.test}: Ms {peak:.2f}, {learned.outcome}.", *learned.notes, file=sys.stderr)
    header("Test", "Logs", "Refused", "Vouched for and unstable", "Median Ms", "Ms over 2.2", "Largest Ms")
    for test, found in [*sorted(peaks.items()), ("All", sum(peaks.values(), []))]:
        ms = np.array(found)
        row(test, len(ms), np.isnan(ms).sum(), np.isinf(ms).sum(), np.nanmedian(ms), (ms > 2.2).sum(), np.nanmax(ms))


def print_feedforward(tool: Tool, first_seed: int) -> None:
    trial = TRIALS["building"]
    p = trial.process()
    header("Seed", "Load IAE", "With `--disturbance`", "Saved")
    for seed in range(first_seed, first_seed + LOGS):
        trial.write_log(tool.log, seed)
        alone, fed = (against_pi(p, linear_law(p, tool.tune(p, measured).controller))["loadIae"] for measured in (False, True))
        row(seed, alone, fed, f"{1 - fed / alone:.0%}")


def heater_scores(tool: Tool, board: heaters.Board, log: Path, noise_seeds: range) -> list[tuple[float, float, float]]:
    """One for each seed of the sensors' noise, or none if the log is refused."""
    if not tool.learn("Heaters", log).is_vouched_for:
        return []
    library, period = tool.compiled(), tool.exported()["sampleTime"]
    return [board.score(c_law(library, 2), period, seed) for seed in noise_seeds]


def print_heaters(cases: dict[str, tuple[int, list[tuple[float, float, float]]]]) -> None:
    """The worst of each case's runs. The limits are 300 s, 2 °C and 0.05 °C."""
    header("Log", "Runs", "Refused", "Past a limit", "Within 0.5 °C after, s", "Overshoot, °C", "Offset, °C")
    for name, (runs, found) in cases.items():
        table = np.reshape(found, (-1, 3))
        time, overshoot, offset = table.max(0, initial=0)
        row(name, runs, runs - len(table), (table > [300, 2, 0.05]).any(1).sum(), f"{time:.0f}", overshoot, f"{offset:.3f}")


def print_simulated_heaters(tool: Tool, seeds: range) -> None:
    found = []
    for seed in seeds:
        heaters.RANDOM.write_log(tool.log, seed)
        found += heater_scores(tool, heaters.RANDOM, tool.log, range(seed, seed + 1))
    print_heaters({"Simulated": (len(seeds), found)})


def print_real_heaters(tool: Tool, steps: Path, random: Path) -> None:
    seeds, logs = range(20), {"Steps": (heaters.STEPS, steps), "Random": (heaters.RANDOM, random)}
    print_heaters({name: (len(seeds), heater_scores(tool, board, log, seeds)) for name, (board, log) in logs.items()})


def print_table(tool: Tool, words: list[str]) -> None:
    match words:
        case ["trials" | "kinds" as group, first, *names]:
            print_trials(tool, TRIALS if group == "trials" else KINDS, int(first), names)
        case ["saturated", first, *names] if names:
            print_trials(tool, {name: with_tight_limits(TRIALS[name]) for name in names}, int(first), names)
        case ["random", first, count]:
            print_random(tool, range(int(first), int(first) + int(count)))
        case ["feedforward", first]:
            print_feedforward(tool, int(first))
        case ["heaters", first, count]:
            print_simulated_heaters(tool, range(int(first), int(first) + int(count)))
        case ["real-heaters", steps, random]:
            print_real_heaters(tool, Path(steps).resolve(), Path(random).resolve())
        case _:
            sys.exit(USAGE)


def main(benchmarks: str, *words: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        tool = Tool(["dotnet", str(Path(benchmarks).resolve()), "serve"], Path(folder))
        try:
            print_table(tool, list(words))
        finally:
            tool.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
