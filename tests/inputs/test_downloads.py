"""The importers, on small invented files in the publishers' layouts and on real downloads."""

import csv
import math

import numpy as np
import pytest

from northsea.errors import InputError
from northsea.inputs.downloads import reading
from northsea.inputs.downloads.choices import Choices
from tests.data_files import faults_of, save_folder, saved, workbook
from tests.shared_data import SOURCE_DATA, needs_source_data

DOWNLOADS = SOURCE_DATA / "downloads"
COD = {
    "AssessmentKey": "20",
    "AssessmentYear": "2022",
    "FishStock": "cod.27.4",
    "Purpose": "Advice",
    "Year": "2000",
    "TBiomass": "3000",
    "StockSize": "1000",
    "StockSizeDescription": "SSB",
    "StockSizeUnits": "tonnes",
    "CatchesLadingsUnits": "tonnes",
    "Landings": "400",
    "Catches": "",
    "Discards": "50",
    "Blim": "600",
    "Published": "True",
    "Notes": "",
}
ACCOUNTS = {
    "totves": 10,
    "totseadays": 1500,
    "maxseadays": 200,
    "totjob": 45,
    "totlandginc": 6_000_000,
    "totcrewwage": 1_500_000,
    "totunpaidlab": 300_000,
    "totenercost": 900_000,
    "totvarcost": 600_000,
    "totrepcost": 400_000,
    "totnovarcost": 100_000,
    "totdepcost": 700_000,
    "totdeprep": 8_000_000,
}
FLEET_HEADER = ["country_code", "year", "fs_name", "vessel_length", "cluster_name"]
FLEET_HEADER += ["variable_code", "value", "unit"]


def read_downloads(paths, stocks=None, **choices):
    return reading.read_downloads(paths, Choices(stocks or {}, **choices))


def stock_file(folder, *changes):
    rows = [COD | change for change in changes]
    table = [list(rows[0]), *(list(row.values()) for row in rows)]
    return save_folder(folder, {"sag": table}) / "sag.csv"


def fleet_rows(values=ACCOUNTS, name="NLD NAO TBB40XX NGI", year=2020, length="40", cluster="NA"):
    return [["NLD", year, name, length, cluster, *item, "euro"] for item in values.items()]


def fleet_file(folder, rows, **dialect):
    return save_folder(folder, {"aer": [FLEET_HEADER, *rows]}, **dialect) / "aer.csv"


def figures(imported, row=0):
    return list(imported.tables["observed"].iloc[row, :6])


def refusal(path, **choices):
    return faults_of([path], lambda paths: read_downloads(paths, **choices))[0]


def test_a_stock(tmp_path):
    imported = read_downloads([stock_file(tmp_path, {}, {"Year": "2001", "Catches": "470"})])
    assert figures(imported) == [2000, "cod", 3000, 450, 400, 1000]
    assert figures(imported, 1)[3] == 470
    assert imported.tables["stocks"]["limit_biomass_t"][0] == 600 * 3
    assert imported.warnings == []


def test_a_download_saved_again_by_a_spreadsheet(tmp_path):
    path = stock_file(tmp_path, {"AssessmentKey": "20.0", "Notes": "Færøerne"})
    path.write_bytes(path.read_text(encoding="utf-8").replace(",", ";").encode("cp1252"))
    imported = read_downloads([path])
    assert imported.tables["observed"]["source"][0].endswith("(assessment 20)")
    assert "not UTF-8" in imported.warnings[0]


def test_the_latest_advice_is_taken(tmp_path):
    path = stock_file(
        tmp_path,
        {"AssessmentKey": "9", "AssessmentYear": "2021", "TBiomass": "2100"},
        {},
        {"AssessmentKey": "21", "Purpose": "Replaced", "TBiomass": "2200"},
    )
    imported = read_downloads([path])
    assert list(imported.tables["observed"]["biomass_t"]) == [3000]
    assert "not 21 (2022, Replaced), 9 (2021, Advice)" in imported.warnings[0]
    assert figures(read_downloads([path], {"9": "torsk"}))[1:3] == ["torsk", 2100]


def test_units(tmp_path):
    kilotonnes = {"StockSizeUnits": "thousand tonnes", "CatchesLadingsUnits": "kg"}
    imported = read_downloads([stock_file(tmp_path, kilotonnes)])
    assert figures(imported)[2:] == pytest.approx([3e6, 0.45, 0.4, 1e6])
    numbers = {"StockSizeUnits": "Number of individuals", "CatchesLadingsUnits": ""}
    imported = read_downloads([stock_file(tmp_path, numbers)])
    assert figures(imported)[2:] == pytest.approx([math.nan, 450, 400, math.nan], nan_ok=True)
    assert "Number of individuals" in imported.warnings[0]
    assert "catches have no unit" in imported.warnings[0]


def test_stocks_given_one_name_are_added_up_where_all_have_a_figure(tmp_path):
    west = {"FishStock": "cod.27.6a", "AssessmentKey": "30", "TBiomass": "2000"}
    path = stock_file(tmp_path, {}, {"Year": "2001"}, west)
    assert set(read_downloads([path]).tables["observed"]["species"]) == {"cod.27.4", "cod.27.6a"}
    summed = read_downloads([path], {"cod.*": "cod"})
    assert len(summed.tables["observed"]) == 1
    assert figures(summed) == [2000, "cod", 5000, 900, 800, 2000]
    assert "Did you mean 'cod.27.4'?" in refusal(path, stocks={"cod.27.4a": ""})


def test_substocks_that_repeat_the_whole_catch_are_not_added_up(tmp_path):
    north, south = {"AssessmentComponent": "North"}, {"AssessmentComponent": "South"}
    path = stock_file(tmp_path, north, south)
    assert "cannot be added up" in refusal(path, stocks={"cod.27.4": "cod"})


def test_a_stray_comma_matters_only_before_the_figures(tmp_path):
    path = stock_file(tmp_path, {"Notes": "Bmgt|Bpa"}, {"Year": "2001"})
    path.write_bytes(path.read_bytes().replace(b"|", b", "))
    assert figures(read_downloads([path]))[2] == 3000
    path.write_bytes(path.read_bytes().replace(b"SSB", b"SSB, females", 1))
    assert "sag.csv, row 2: the row has 18 cells" in refusal(path)


def test_a_segment(tmp_path):
    segment = read_downloads([fleet_file(tmp_path, fleet_rows())]).tables["segments"].iloc[0]
    assert segment.dropna().to_dict() == {
        "country": "NLD",
        "gear": "NAO TBB40XX NGI",
        "boats": 10,
        "sea_days": 200,
        "crew": 4.5,
        "crew_share": 0.3,
        "running_cost": 1000,
        "fixed_cost": 50_000,
        "depreciation": 70_000,
        "capital_value": 800_000,
        "base_days": 1500,
        "fuel_share": 0.6,
        "source": "STECF Annual Economic Report, NLD NAO TBB40XX NGI, 2020",
        "revenue_per_day": 4000,
    }


@pytest.mark.parametrize(
    "member",
    [
        {"name": "NLD NAO TBB40XX NGI*"},
        {"name": "NLD NAO TBB2440 NGI", "cluster": "big beamers"},
        {"name": "NLD NAO TBB40XX NGI*", "values": ACCOUNTS | {"totves": 6, "totseadays": 500}},
    ],
)
def test_a_clusters_money_is_counted_once_over_all_its_boats(tmp_path, member):
    small = {"values": {"totves": 6, "totseadays": 500, "totlandginc": "NA"}, "length": "24"}
    rows = fleet_rows(name="NLD NAO TBB40XX NGI*", cluster="big beamers")
    path = fleet_file(tmp_path, rows + fleet_rows(**small | member))
    segments = read_downloads([path], segments=["nld tbb40"]).tables["segments"]
    assert segments[["boats", "running_cost", "fixed_cost"]].values.tolist() == [[16, 750, 31_250]]


def test_years_and_gaps(tmp_path):
    rows = fleet_rows(year=2019) + fleet_rows(ACCOUNTS | {"totrepcost": "NULL"})
    rows += fleet_rows({"totves": 3}, name="NLD NAO INA0010 NGI") + fleet_rows(
        {"totves": 9}, year=2021
    )
    path = fleet_file(tmp_path, rows)
    latest = read_downloads([path])
    assert latest.accounts_year == 2020
    assert math.isnan(latest.tables["segments"]["fixed_cost"].item())
    expected = ["those of 2020", "INA0010 NGI is left out", "fixed_cost is not reported in full"]
    assert all(part in each for part, each in zip(expected, latest.warnings, strict=True))
    assert read_downloads([path], year=2019).tables["segments"]["fixed_cost"].item() == 50_000
    assert "only for 2019, 2020" in refusal(path, year=2021)
    assert "--segment DNK: no such segment" in refusal(path, segments=["DNK"])


def test_a_figure_given_twice_must_agree(tmp_path):
    path = fleet_file(tmp_path, fleet_rows() + fleet_rows({"totves": 11}))
    assert "row 15, column value: totves" in refusal(path)


def test_lost_decimal_points_are_told_from_thousands_separators(tmp_path):
    grouped = ACCOUNTS | {"totlandginc": "6.000.000"}
    path = fleet_file(tmp_path, fleet_rows(grouped), delimiter=";")
    assert "row 6, column value: '6.000.000' has lost its decimal point" in refusal(path)
    path = fleet_file(tmp_path, fleet_rows(grouped | {"totjob": "45,0"}), delimiter=";")
    assert read_downloads([path]).tables["segments"]["crew_share"].item() == 0.3
    book = workbook({"FS data": [FLEET_HEADER, *fleet_rows(ACCOUNTS | {"avgloa": 160_691})]})
    assert "(cell G15): a mean boat length of 160691 metres" in refusal(saved(book, tmp_path))


def test_other_files_are_refused(tmp_path):
    path = save_folder(tmp_path, {"other": [["year", "value"], ["2000", "1"]]}) / "other.csv"
    assert "no row has the headers of ICES" in refusal(path)


@pytest.mark.parametrize("kind", ["stocks", "fleets"])
def test_damaged_downloads_raise_only_our_own_error(tmp_path, kind):
    stocks = kind == "stocks"
    path = (
        stock_file(tmp_path, {}, {"Year": "2001"}) if stocks else fleet_file(tmp_path, fleet_rows())
    )
    lines = path.read_text(encoding="utf-8").splitlines()
    random, refused = np.random.default_rng(2), 0
    for _ in range(60):
        rows = [line.split(",") for line in lines]
        for row in (rows[index] for index in random.integers(len(rows), size=2)):
            row[random.integers(len(row))] = random.choice(["", "NA", "0", "-1", "x", "1,5"])
        path.write_text("\n".join(map(",".join, rows)), encoding="utf-8")
        try:
            tables = read_downloads([path]).tables
        except InputError:
            refused += 1
            continue
        for table in tables.values():
            assert not np.isinf(table.select_dtypes(float)).any(axis=None)
    assert 0 < refused < 60


@needs_source_data
def test_the_ices_bulk_download():
    imported = read_downloads([DOWNLOADS / "StockAssessmentGraphs_north_sea_excerpt.csv"])
    observed = imported.tables["observed"].set_index(["species", "year"])
    assert observed.loc[("cod", 1997), "biomass_t"] == 305_346
    assert observed.loc[("pok.27.5a", 1980), "catch_t"] == 57_659  # a row with a stray comma
    assert observed.loc["nep.fu.7", ["biomass_t", "ssb_t"]].isna().all(axis=None)
    assert len(imported.tables["stocks"]) == 11


@needs_source_data
def test_the_newer_ices_layout():
    imported = read_downloads([DOWNLOADS / "cod.27.46a7d20-adviceXplorer_SAG_data.csv"])
    expected = [1983, "cod", 218_330, math.nan, 126_299, 57_510]
    assert figures(imported) == pytest.approx(expected, nan_ok=True)
    assert "one part of the stock" in imported.warnings[0]


@needs_source_data
def test_the_stecf_table_as_csv_and_as_a_workbook(tmp_path):
    path = DOWNLOADS / "aer_fs_data_ita_2021_exact_copy.csv"
    rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    book = saved(workbook({"MS data": rows[:3], "FS data": rows}), tmp_path)
    for each in (path, book):
        imported = read_downloads([each])
        segment = imported.tables["segments"].set_index("gear").loc["MBS DTS2440 NGI"]
        assert segment["running_cost"] == pytest.approx((22708422.1883 + 4889003.7067) / 26984)
        assert "ITA OFR DTS40XX IWE is left out" in imported.warnings[0]


@needs_source_data
def test_the_mangled_table_is_refused():
    fault = refusal(DOWNLOADS / "aer_fs_data_dnk_excel_mangled.csv")
    assert "row 8, column value: '1.485.803.486' has lost its decimal point" in fault
