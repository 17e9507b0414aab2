"""A data set with no salmon, or no elasticities either, is reported without them."""

import shutil

import openpyxl
import pytest

import northsea
from northsea.reports.content import describe
from northsea.reports.text import to_text
from tests.reports.cases import RULES, series_of
from tests.shared_data import EXAMPLES

ANALYSES = {
    "run": (northsea.run, {}),
    "compare": (northsea.compare, {"vary": RULES}),
    "ensemble": (northsea.ensemble, {"draws": 2}),
}


@pytest.mark.parametrize(
    ("method", "kind"), [("goal", "run"), *(("flexibility", kind) for kind in ANALYSES)]
)
def test_no_report_speaks_of_what_is_absent(method, kind, tmp_path_factory):
    folder = tmp_path_factory.mktemp("absent")
    data = shutil.copytree(EXAMPLES / "no-salmon", folder / "data")
    if method == "flexibility":
        (data / "elasticities.csv").unlink()
    scenario = folder / "own.toml"
    scenario.write_text(f'years = 2\n[market]\nmethod = "{method}"\n', encoding="utf-8")
    analysis, options = ANALYSES[kind]
    results = analysis(scenario, data=data, **options)

    document = describe(results)
    assert len(series_of(document, f"Prices in {results.years.year.max()}")) == len(results.inputs)
    page = northsea.write(results, folder / "a.html").read_text(encoding="utf-8")
    book = openpyxl.load_workbook(northsea.write(results, folder / "a.xlsx"), read_only=True)
    cells = [str(row) for sheet in book for row in sheet.values]
    said = " ".join([to_text(document), page.partition("<footer>")[0], *book.sheetnames, *cells])
    book.close()
    assert "salmon" not in said.lower()
    assert ("market.interaction" in said) == (method == "goal")
