"""The estimation with 50 starts, against the papers' method on the same survey.

    python benchmarks/estimation.py

The papers minimise the same loss by Nelder-Mead, with firms sorted into bins by points of the
productivity grid. Here that method gets our own fast moments, and 50 starts within 10% of the
printed wedges. Our time includes the steady state, the ranks and the range of GDP; theirs does not.
"""

import csv
import time

import numpy as np
from scipy.optimize import minimize

from brexitlab._files import data_path
from brexitlab.firms import Firms, estimate, read_moments
from brexitlab.firms.survey.estimation import setting_of
from brexitlab.firms.survey.search import Objective

STARTS = 50
TARGET_SECONDS, TARGET_LOSS = 10, 0.02


def printed_wedges() -> np.ndarray:
    with data_path("published/faccini2020.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["item"].startswith("estimate:")]
    return np.array([float(row["published"]) for row in rows])


def nelder_mead() -> tuple[float, np.ndarray]:
    survey = read_moments()
    objective = Objective(survey, setting_of(Firms(), "capital_fixed", survey.hazards())).on_grid()
    starts = printed_wedges() * np.random.default_rng(0).uniform(0.9, 1.1, (STARTS, 9))
    began = time.perf_counter()
    losses = [minimize(objective.loss, start, method="Nelder-Mead").fun for start in starts]
    return time.perf_counter() - began, np.array(losses)


def ours() -> tuple[float, np.ndarray]:
    began = time.perf_counter()
    found = estimate(starts=STARTS)
    return time.perf_counter() - began, found.fits["loss"].to_numpy()


def main() -> None:
    estimate(starts=1)  # imports, and loads the compiled kernels
    runs = {"brexitlab": ours(), "Nelder-Mead": nelder_mead()}
    print(f"{'method':<14}{'seconds':>9}{'ratio':>8}{'best loss':>11}{'starts on target':>18}")
    for method, (seconds, losses) in runs.items():
        ratio, good = seconds / runs["brexitlab"][0], (losses <= TARGET_LOSS).sum()
        print(
            f"{method:<14}{seconds:>9.2f}{ratio:>8.1f}{losses.min():>11.4f}{good:>12} of {STARTS}"
        )
    print(f"{'target':<14}{f'< {TARGET_SECONDS}':>9}{'':>8}{f'<= {TARGET_LOSS}':>11}")


if __name__ == "__main__":
    main()
