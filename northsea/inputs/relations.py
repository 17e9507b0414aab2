"""Checks that span rows and tables.

Each skips what an earlier fault has left unknown, so that one mistake gives one message.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from northsea.errors import suggest
from northsea.inputs.limits import MAX_FAULTS
from northsea.inputs.names import fold_label, fold_name, quoted
from northsea.inputs.numbers import CURRENCY_SIGNS
from northsea.inputs.records import ReadTable, Record
from northsea.inputs.schema import SALMON_GOOD

Tables = Mapping[str, ReadTable]

# Rounding a nearly singular matrix to a few digits can push an eigenvalue just below zero.
_EIGENVALUE_TOLERANCE = 1e-3
_TOTALS = {"total", "totals", "subtotal", "sum", "average", "mean"}


def relate(tables: Tables) -> None:
    """Gives each label one spelling throughout, and adds the faults found to their tables."""
    _no_wild_salmon(tables["species"])
    _resolve_labels(tables)
    _no_row_of_totals(tables["segments"], tables["catchability"], tables["catches"])
    for name in ("catchability", "catches"):
        _segments_exist(tables[name], tables["segments"])
    _catches_have_prices(tables["catchability"], tables["quotas"])
    _own_price_elasticities(tables["elasticities"], tables["species"])
    _shares_for_all_or_none(tables["species"], tables["salmon"])
    _valid_matrix(tables["shock_correlations"], "correlation", diagonal=1.0)
    _valid_matrix(tables["salmon_covariance"], "covariance", diagonal=0.0)
    _sources_exist(tables)
    _one_currency(tables)


def entry(table: ReadTable, key: str) -> Record:
    """A key-value table's row, with a value of None if it could not be read."""
    return next((each for each in table.records if each["key"] == key), Record(0, {"value": None}))


def _no_wild_salmon(species: ReadTable) -> None:
    for record in species.records:
        if record["species"] and fold_label(record["species"]) == SALMON_GOOD:
            reason = "'salmon' is the farmed good. Give the stock another name, like wild_salmon."
            species.refuse(record.row, "species", reason)
            record.values["species"] = None
            species.complete = False


def _define(table: ReadTable, column: str) -> dict[str, str]:
    """The labels in a column by their folded form. The first spelling of each is kept."""
    spellings: dict[str, str] = {}
    for record in table.records:
        if (name := record[column]) is not None:
            record.values[column] = spellings.setdefault(fold_label(name), name)
    return spellings


def _resolve_labels(tables: Tables) -> None:
    species, segments = tables["species"], tables["segments"]
    stocks = _define(species, "species")
    defined = {
        "species": (species, stocks),
        "good": (species, stocks | {SALMON_GOOD: SALMON_GOOD}),
        "country": (segments, _define(segments, "country")),
        "gear": (segments, _define(segments, "gear")),
    }
    _define(tables["elasticities"], "interaction")
    for table in tables.values():
        for column in table.spec.columns:
            if column.refers_to:
                _resolve(table, column.name, *defined[column.refers_to])


def _resolve(table: ReadTable, column: str, home: ReadTable, labels: dict[str, str]) -> None:
    for record in table.records:
        if (name := record[column]) is None:
            continue
        record.values[column] = labels.get(fold_label(name))
        if record[column] is None:
            table.complete = False
            if home.complete:
                hint = suggest(name, labels.values()) if len(table.faults) < MAX_FAULTS else ""
                reason = f"{quoted(name)} is not in the {home.spec.name} table. {hint}"
                table.refuse(record.row, column, reason)


def _no_row_of_totals(segments: ReadTable, *catching: ReadTable) -> None:
    """It would pass for one more segment, and count the whole fleet's bycatch twice."""
    fishing = {(record["country"], record["gear"]) for each in catching for record in each.records}
    for record in segments.records if all(each.complete for each in catching) else []:
        key = record["country"], record["gear"]
        words = {word for name in key if name for word in fold_label(name).split()}
        if key not in fishing and words & _TOTALS:
            reason = "this looks like a row of totals, and it catches nothing. Delete it."
            segments.refuse(record.row, "", reason)


def _segments_exist(table: ReadTable, segments: ReadTable) -> None:
    known = {(record["country"], record["gear"]) for record in segments.records}
    for record in table.records if segments.complete else []:
        country, gear = record["country"], record["gear"]
        if country and gear and (country, gear) not in known:
            reason = f"the segments table has no gear {quoted(gear)} for {quoted(country)}."
            table.refuse(record.row, "gear", reason)


def _catches_have_prices(catchability: ReadTable, quotas: ReadTable) -> None:
    seen = {(record["country"], record["species"]) for record in quotas.records}
    for record in catchability.records if quotas.complete else []:
        country, species = record["country"], record["species"]
        if country and species and record["catchability"] and (country, species) not in seen:
            seen.add((country, species))
            catchability.refuse(
                record.row,
                "species",
                f"{quoted(country)} catches {quoted(species)}, but the quotas table has no row "
                "for them. Add one with the price, and a tac_t of 0 if there is no quota.",
            )


def _own_price_elasticities(elasticities: ReadTable, species: ReadTable) -> None:
    if not (elasticities.complete and species.complete):
        return
    records = elasticities.records
    own = {
        (r["interaction"], r["demand_for"]): r for r in records if r["demand_for"] == r["price_of"]
    }
    goods = [record["species"] for record in species.records] + [SALMON_GOOD]
    for interaction in dict.fromkeys(record["interaction"] for record in records):
        if missing := [good for good in goods if (interaction, good) not in own]:
            elasticities.refuse(
                None,
                "",
                f"the set {quoted(interaction)} has no own-price elasticity for "
                f"{_listed(missing)}. Add a row with the good in both demand_for and price_of.",
            )
    for record in own.values():
        if record["elasticity"] == 0:
            reason = "an own-price elasticity of 0 leaves the price undetermined. Make it negative."
            elasticities.refuse(record.row, "elasticity", reason)


def _shares_for_all_or_none(species: ReadTable, salmon: ReadTable) -> None:
    farmed = entry(salmon, "spending_share")
    shares = [(species, r.row, "spending_share", r["spending_share"]) for r in species.records]
    shares.append((salmon, farmed.row, "value", farmed["value"]))
    blank = [each for each in shares if each[-1] is not None and np.isnan(each[-1])]
    if any(share is not None and share > 0 for *_, share in shares):
        for table, row, column, _ in blank:
            reason = "spending_share is given for other goods. Give it for all, or for none."
            table.refuse(row, column, reason)


def _valid_matrix(table: ReadTable, column: str, diagonal: float) -> None:
    """The pairs must make a symmetric, positive semi-definite matrix."""
    if table.faults or not table.complete or not table.records:
        return
    one, other = table.spec.key
    names = dict.fromkeys(record[side] for record in table.records for side in (one, other))
    index = {name: position for position, name in enumerate(names)}
    matrix = diagonal * np.eye(len(index))
    first_rows: dict[frozenset[int], int] = {}
    for record in table.records:
        i, j, value = index[record[one]], index[record[other]], record[column]
        matrix[i, j] = matrix[j, i] = value
        if (first := first_rows.setdefault(frozenset((i, j)), record.row)) != record.row:
            table.refuse(record.row, other, f"this pair repeats row {first}. Give each pair once.")
        elif i == j and diagonal and value != diagonal:
            table.refuse(record.row, column, "the correlation of a species with itself is 1.")
        elif i == j and value < 0:
            table.refuse(record.row, column, "a variance cannot be negative.")
    if table.faults:
        return
    spread = np.sqrt(np.diag(matrix)) + 1e-12
    if np.linalg.eigvalsh(matrix / np.outer(spread, spread))[0] < -_EIGENVALUE_TOLERANCE:
        reason = f"these {column}s cannot all hold: their matrix is not positive semi-definite."
        table.refuse(None, "", reason)


def _sources_exist(tables: Tables) -> None:
    sources = tables["sources"]
    for record in sources.records:
        if record["table"] is None:
            continue
        table = tables[record["table"]]
        fields = {fold_name(field.name): field.name for field in table.spec.fields}
        if name := record["column"]:
            record.values["column"] = fields.get(fold_name(name))
            if record["column"] is None:
                reason = f"{table.spec.name} has no {quoted(name)}."
                sources.refuse(record.row, "column", f"{reason} {suggest(name, fields.values())}")
        if (name := record["rows"]) and table.complete:
            keys = [str(r[key]) for r in table.records for key in table.spec.key]
            labels = {fold_label(key): key for key in keys}
            record.values["rows"] = labels.get(fold_label(name))
            if record["rows"] is None:
                reason = f"no row of {table.spec.name} has {quoted(name)} in its key."
                sources.refuse(record.row, "rows", f"{reason} {suggest(name, labels.values())}")


def _one_currency(tables: Tables) -> None:
    currency = entry(tables["settings"], "currency")["value"]
    for table in tables.values() if currency else []:
        for sign, place in table.currency_signs.items():
            if not currency.upper().startswith((sign, *CURRENCY_SIGNS[sign])):
                reason = f"the figure is in {sign}, but the currency is {quoted(currency)}."
                table.faults.append(f"{place}: {reason}")


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(quoted, names))
