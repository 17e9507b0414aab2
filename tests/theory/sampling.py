"""Seeded random parameters, valid by the models' own checks, and numerical derivatives."""

import numpy as np

from northsea.errors import InputError
from northsea.theory.externalities.parameters import Externalities
from northsea.theory.feed_fishery.parameters import FeedFishery
from northsea.theory.labour_area.parameters import LabourArea
from northsea.theory.ranching.parameters import Ranching


def _draws(kind, count, seed, ranges, fixed):
    """`ranges` and `fixed` go by symbol. A range is drawn from evenly in logs."""
    names = {each.name: name for name, each in kind.declared().items()}
    rng, found = np.random.default_rng(seed), []
    while len(found) < count:
        drawn = {key: np.exp(rng.uniform(*np.log(ends))) for key, ends in ranges.items()}
        try:
            found.append(kind.read({names[key]: value for key, value in (drawn | fixed).items()}))
        except InputError:
            continue
    return found


def feed_fisheries(count, seed, **fixed):
    ranges = {
        **dict.fromkeys(("a1", "a3", "b1", "b3", "q1", "q3"), (0.005, 0.2)),
        **dict.fromkeys(("d1", "d3"), (0.001, 0.5)),
        **dict.fromkeys(("alpha", "gamma"), (0.15, 0.85)),
        "sigma": (1.3, 10),
        "k": (0.01, 1),
        "c": (0.5, 5),
        "beta": (0.001, 0.2),
        "I": (0.5, 40),
        "alpha_min": (0.01, 0.3),
    }
    return _draws(FeedFishery, count, seed, ranges, fixed)


def ranches(count, seed, **fixed):
    ranges = {
        "a": (0.05, 0.6),
        "a_wild": (0.1, 0.9),
        **dict.fromkeys(("b", "b_wild"), (0.003, 0.03)),
        "p": (0.5, 20),
        "c": (15, 300),
        "c1": (0.05, 3),
        "c2": (0.5, 10),
        "alpha": (0.6, 0.99),
        "delta": (0.3, 1),
        "Emax": (0.2, 1),
        "gamma_c": (0.005, 0.9),
        **dict.fromkeys(("X0", "W0"), (5, 100)),
    }
    return _draws(Ranching, count, seed, ranges, fixed)


def scaled_coasts(count, seed, **fixed):
    """Farm margins run from -0.05 up."""
    ranges = {
        "g1": (0.4, 2),
        "g2": (0.5, 6),
        **dict.fromkeys(("g3", "g4"), (0.05, 2)),
        "g6": (0.3, 3),
    }
    if "eps" in fixed:
        del ranges["g4"]
    margins = np.geomspace(0.01, 2, count) - 0.06
    return [
        _draws(LabourArea, 1, [seed, number], ranges, {"g5": margin} | fixed)[0]
        for number, margin in enumerate(margins)
    ]


def coasts(count, seed, **fixed):
    paper = LabourArea()
    spreads = dict.fromkeys(("K", "sigma", "px", "ps", "w", "a", "r", "rho", "varrho"), 1.3)
    spreads |= dict.fromkeys(("mu", "alpha", "lx", "ls"), 4)
    ranges = {key: getattr(paper, key) * np.array([1 / by, by]) for key, by in spreads.items()}
    return _draws(LabourArea, count, seed, ranges, fixed)


def farms(count, seed, **fixed):
    ranges = {
        "r0": (0.2, 1.5),
        "K0": (50, 300),
        "q0": (0.04, 0.3),
        "p": (0.5, 2),
        "c": (1, 12),
        "S": (2, 60),
        "phi": (0.2, 3),
        "alpha": (0.001, 0.02),
        "beta": (0.0003, 0.004),
        "pa": (0.05, 2),
        "v": (0.002, 0.02),
    }
    return _draws(Externalities, count, seed, ranges, fixed)


def numerical_jacobian(function, state):
    """By a complex step, which keeps every digit however small a state is."""
    steps = np.asarray(state) + 1e-100j * np.eye(len(state))
    return np.array([np.imag(function(each)) for each in steps]).T / 1e-100


def leading(jacobian):
    return np.linalg.eigvals(jacobian).real.max()
