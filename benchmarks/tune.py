"""Time, memory and results of `northsea tune`:  python -m benchmarks.tune

On fresh draws the tuned rule should keep the limit within Monte Carlo error, and earn more than
the least cut in every stock's F that keeps it.
"""

import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import row

COMMAND = "tune discard-ban --set uncertainty.risk_from=2028"
MONEY = ["value", "value_se", "tuned_gain", "tuned_gain_se"]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        row(f"{COMMAND} --out {Path(folder, 'tables')}")
        rule, options = (
            pd.read_csv(Path(folder, "tables", f"{name}.csv")).drop(columns="scenario")
            for name in ("tuned_rule", "tuning_options")
        )
    options[MONEY] /= 1e6
    print(rule[["species", "f", "trigger_factor", "start_risk_3", "risk_3"]].to_string())
    shown = ["kind", "f_factor", *MONEY, "risk_3", "risk_3_se", "riskiest_stock", "within_error"]
    print(options[shown].round(3).to_string())
