"""Time and memory of `northsea optimise`:  python -m benchmarks.optimise

With --gains it prints instead the table of gains in docs/optimise.md.
"""

import sys
from typing import Any

import northsea
from benchmarks.measure import row

TIMED = (
    "baseline-1997",
    "baseline-2019",
    "substitute",
    "baseline-2019 --set optimise.objective=welfare",
    "baseline-2019 --set optimise.frontier=employment",
)
CASES: dict[str, dict[str, Any]] = {
    "Profit": {},
    "Profit, with limits": {"optimise.max_tac_change": 0.15, "optimise.no_country_worse_off": True},
    "Profit, ten times the search": {"optimise.replays": 1500},
    "Welfare": {"optimise.objective": "welfare"},
    "Welfare, with fleet cuts": {"optimise.objective": "welfare", "optimise.max_fleet_cut": 0.1},
}


def gains(scenario: str, case: str) -> str:
    results = northsea.optimise(scenario, CASES[case])
    found = results.optimisation.iloc[0]
    rules = results.rules.query("keeps_limits and converged").set_index("rule")["value"]
    values = (found["baseline_value"], rules.max(), found["value"], found["value"] - rules.max())
    baseline, rule, plan, gain, nlp = (
        f"{each / 1e6:,.0f}" for each in (*values, found["nlp_value"])
    )
    at_ceiling = results.warnings["message"].str.contains("market.price_ceiling").any()
    cells = (case, f"`{scenario}`", baseline, f"{rule} ({rules.idxmax()})", plan, gain, nlp)
    return f"| {' | '.join(cells)} | {'yes' if at_ceiling else 'no'} |"


if __name__ == "__main__":
    if "--gains" in sys.argv:
        for case in CASES:
            for scenario in ("baseline-1997", "baseline-2019"):
                print(gains(scenario, case), flush=True)
    else:
        for arguments in TIMED:
            row(f"optimise {arguments}")
