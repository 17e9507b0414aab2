"""An assessment at age, whichever layout it came in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from northsea.errors import InputError
from northsea.inputs.data_sets.schema import AGES
from northsea.inputs.downloads.codes import known_species
from northsea.inputs.downloads.ices import Assessment
from northsea.inputs.observed.series_checks import spans
from northsea.inputs.tables.columns import FRACTION, NOT_NEGATIVE, Column

SPAWNING = ("f_before_spawning", "m_before_spawning")
_CAUGHT = ("catch_numbers", "landed_numbers", "discarded_numbers")
# What a reader may find by year and age: the ages table's figures, and those that lead to them.
QUANTITIES = {column.name: column.range for column in AGES.columns if column.kind == "number"}
QUANTITIES |= dict.fromkeys(SPAWNING, FRACTION) | dict.fromkeys(_CAUGHT, NOT_NEGATIVE)
NEEDED = (
    "numbers_thousands",
    "fishing_mortality",
    "natural_mortality",
    "maturity",
    "stock_weight_kg",
)


@dataclass(eq=False)
class AtAge:
    """`tables` have years down and ages across. `published` has the assessment's own ssb_t and
    fbar by year, and `graphs` is the same stock in Stock Assessment Graphs.

    `assumed` says, by column of the ages table, what stands in for a figure that is not given.
    """

    path: Path
    source: str
    tables: dict[str, pd.DataFrame]
    published: pd.DataFrame
    assumed: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    species: str = ""
    graphs: Assessment | None = None
    fbar_ages: tuple[int, int] | None = None

    @property
    def title(self) -> str:
        """The folder's or file's name."""
        return self.path.resolve().name if self.path.is_dir() else self.path.stem

    @property
    def species_code(self) -> str:
        """As in 2023_sol.27.4_assessment or sole_2023, or "" if the title shows none."""
        words = re.findall(r"[^\W\d_]+", self.title)
        return next(filter(None, map(known_species, words)), "")

    def series(self) -> pd.DataFrame:
        """A row for each year and age."""
        columns = {name: table.unstack() for name, table in self.tables.items()}
        return pd.DataFrame(columns).rename_axis(["age", "year"]).reset_index()


def figure(name: str, quantity: str) -> Column:
    return Column(name, range=QUANTITIES[quantity], optional=True)


def assemble(
    path: Path, source: str, found: Mapping[str, pd.DataFrame], published: pd.DataFrame
) -> AtAge:
    """Puts every table on the ages of the numbers, and fills in those that can be done without."""
    numbers = found["numbers_thousands"].dropna(how="all").dropna(axis=1, how="all")
    if numbers.shape[1] < 2:
        raise InputError(f"{path}: the stock numbers need two ages or more.")
    ages = range(numbers.columns.min(), numbers.columns.max() + 1)
    years = range(numbers.index.min(), numbers.index.max() + 2)
    stock = AtAge(path, source, {}, published)
    for name, table in found.items():
        given = table.dropna(axis=1, how="all")
        if given.empty:
            continue
        if name in NEEDED and (gaps := [age for age in ages[:-1] if age not in given.columns]):
            raise InputError(f"{path}: {name} has no figures for age {spans(gaps)}.")
        if given.columns.max() != ages[-1] and name not in SPAWNING:
            if given.columns.max() < ages[-1]:
                raise InputError(
                    f"{path}: {name} stops at age {given.columns.max()}, and the stock numbers at "
                    f"{ages[-1]}. Give every table with the assessment's own plus group."
                )
            stock.warnings.append(
                f"{name} runs to age {given.columns.max()}, past the plus group, which is given "
                f"the figures of age {ages[-1]}"
            )
        stock.tables[name] = table.reindex(index=years, columns=ages).astype(float)
    if lacking := [name for name in NEEDED if name not in stock.tables]:
        raise InputError(f"{path}: there are no figures for {' or '.join(lacking)}.")
    _fill_catch_tables(stock)
    return stock


def _fill_catch_tables(stock: AtAge) -> None:
    tables = stock.tables
    caught, landed, discarded = (tables.pop(name, None) for name in _CAUGHT)
    if landed is not None and discarded is not None:
        caught = landed + discarded.fillna(0.0)  # the catch may be a fitted one, and these are not
    elif caught is not None and discarded is not None:
        landed = (caught - discarded).clip(lower=0)
    if "landed_fraction" not in tables and landed is not None and caught is not None:
        fraction = (landed / caught.where(caught > 0)).clip(upper=1)
        # An age of which none were caught has the fraction of the nearest older one, or younger.
        nearest = fraction.bfill(axis=1).ffill(axis=1)
        tables["landed_fraction"] = fraction.mask(caught == 0, nearest)
    everything = pd.DataFrame(1.0, tables["maturity"].index, tables["maturity"].columns)
    for name, stand_in, why in (
        ("catch_weight_kg", "stock_weight_kg", "the stock weight"),
        ("landings_weight_kg", "catch_weight_kg", "the catch weight"),
        ("landed_fraction", "", "1, with no undersized discards"),
    ):
        if name not in tables:
            tables[name] = tables[stand_in] if stand_in else everything
            stock.assumed[name] = f"not given, so taken to be {why}"
            stock.warnings.append(f"{name} is not given, and is assumed to be {why}")
