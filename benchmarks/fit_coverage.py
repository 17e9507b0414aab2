"""How often the 90% intervals of a fit hold the truth:  python -m benchmarks.fit_coverage"""

from tests.estimation.simulated import growth_coverage

STOCKS = 1000
CASES: dict[str, dict[str, float]] = {
    "40 years, fished down and recovering": {},
    "15 years": {"years": 15},
    "shocks with sd 0.2": {"shock_sd": 0.2},
    "shocks with autocorrelation 0.5": {"autocorrelation": 0.5},
    "always overfished": {"contrast": False},
    "biomass observed with error, sd 0.1": {"error_sd": 0.1},
    "always overfished, and that error": {"contrast": False, "error_sd": 0.1},
}

if __name__ == "__main__":
    print(f"{f'{STOCKS} simulated stocks a row':40}    r     K  missed, no warning")
    for seed, (name, conditions) in enumerate(CASES.items()):
        rate, capacity, unwarned = growth_coverage(STOCKS, seed, **conditions)
        print(f"{name:40}{rate:5.0%} {capacity:5.0%} {unwarned:5.0%}")
