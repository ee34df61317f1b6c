"""The thesis's equations, and our values: its own are in chapter IV, which our copy lacks."""

import numpy as np

from ... import Model

# Section 5.1, conclusion 1.
PRINTED_MODEL = Model(
    {
        "S": "mu*N - beta*sigma*N*I*S - mu*S",
        "I": "beta*sigma*N*I*S + tau*I*R - alpha*I - mu*I",
        "R": "alpha*I - mu*R - tau*I*R",
    },
    infected=["I"],
)
# N is given in per cent and the disease-free state is (1, 0, 0), so we take N = 1.
SIGMA_MODEL = PRINTED_MODEL.replace(
    equations={name: rate.subs("N", 1) for name, rate in PRINTED_MODEL.written.items()}
)
MODEL = SIGMA_MODEL.replace(define={"sigma": "1 - delta*gamma"})

# Every number below is ours, chosen to show the two basins. None is an estimate. Time is in months.
VALUES = {"mu": 0.02, "beta": 0.5, "alpha": 0.2, "tau": 0.45, "delta": 0.8, "gamma": 0.8}
NO_REINFECTION = VALUES | {"tau": 0}
LOW_COVERAGE = VALUES | {"gamma": 0.4}
HIGH_COVERAGE = VALUES | {"gamma": 1}

INITIAL = {"S": 0.99, "I": 0.01, "R": 0}
MANY_INFECTED = {"S": 0.85, "I": 0.15, "R": 0}
TIMES = np.linspace(0, 300, 601)


def in_sigma(values: dict[str, float]) -> dict[str, float]:
    """Values of `MODEL`, as values of `SIGMA_MODEL`."""
    sigma = float(MODEL.definitions["sigma"].subs(values))
    return {name: sigma if name == "sigma" else values[name] for name in SIGMA_MODEL.parameters}
