"""Time and memory of `northsea optimise`:  python -m benchmarks.optimise

With --gains it prints instead the table of gains in docs/optimise-method.md.
"""

import sys
from math import isnan
from typing import Any

import northsea
from benchmarks.measure import row

TIMED = (
    "ices-advice",
    "baseline-1997",
    "baseline-2019",
    "substitute",
    "baseline-2019 --set optimise.objective=welfare",
    "baseline-2019 --set optimise.frontier=employment",
)
CASES: dict[str, dict[str, Any]] = {
    "Profit": {},
    "Profit, with limits": {"optimise.max_tac_change": 0.15, "optimise.no_country_worse_off": True},
    "Welfare": {"optimise.objective": "welfare"},
}
# On `ices-advice` those two limits conflict, and boats leave after losses.
POLICY_CASES: dict[str, dict[str, Any]] = {
    "Profit": {},
    "Profit, no boats leave": {"fleet.exit_rate": 0.0},
    "Profit, TAC changes within 30%": {"optimise.max_tac_change": 0.3},
    "Welfare": CASES["Welfare"],
}
SCENARIOS = {"ices-advice": POLICY_CASES, "baseline-1997": CASES, "baseline-2019": CASES}


def gains(scenario: str, case: str) -> str:
    results = northsea.optimise(scenario, SCENARIOS[scenario][case])
    found = results.optimisation.iloc[0]
    rules = results.rules.query("keeps_limits and converged").set_index("rule")["value"]
    best = f"{rules.max() / 1e6:,.0f} ({rules.idxmax()})" if len(rules) else "none"
    baseline, plan, fixed, nlp = (
        "" if isnan(found[column]) else f"{found[column] / 1e6:,.0f}"
        for column in ("baseline_value", "value", "gain_at_fixed_prices", "nlp_value")
    )
    at_ceiling = results.warnings["message"].str.contains("market.price_ceiling").any()
    cells = (f"`{scenario}`", case, baseline, best, plan, fixed, nlp)
    return f"| {' | '.join(cells)} | {'yes' if at_ceiling else 'no'} |"


if __name__ == "__main__":
    if "--gains" in sys.argv:
        for scenario in SCENARIOS:
            for case in SCENARIOS[scenario]:
                print(gains(scenario, case), flush=True)
    else:
        for arguments in TIMED:
            row(f"optimise {arguments}")
