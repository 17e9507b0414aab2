"""Matches the labels that tables use to those that the species and segments tables define."""

from collections.abc import Iterable
from difflib import get_close_matches

from northsea.errors import suggest
from northsea.inputs.data_sets.schema import SALMON_GOOD
from northsea.inputs.limits import MAX_FAULTS
from northsea.inputs.names import fold_label, quoted
from northsea.inputs.tables.records import ReadTable, Record, Tables

ROW_OF_TOTALS = "this looks like a row of totals. Delete it."
_TOTALS = {"total", "totals", "subtotal", "sum", "average", "mean"}
_TOTALS |= {"totaal", "totalt", "summe", "gesamt"}
_HOMES = {"species": "species", "country": "segments", "gear": "segments"}

# A cell that refers to a label.
_Use = tuple[ReadTable, Record, str]


def resolve_labels(tables: Tables) -> None:
    """Gives each label one spelling throughout, or None where it is not defined."""
    _no_wild_salmon(tables["species"])
    _no_rows_of_totals(tables)
    _define(tables["elasticities"], "interaction")
    for kind, home in _HOMES.items():
        _resolve(tables[home], kind, _uses(tables, kind))
    _segments_exist(tables["segments"], tables["catchability"], tables["catches"])


def names_a_total(*labels: str | None) -> bool:
    return any(word in _TOTALS for name in labels if name for word in fold_label(name).split())


def _no_wild_salmon(species: ReadTable) -> None:
    for record in species.records:
        if record["species"] and fold_label(record["species"]) == SALMON_GOOD:
            reason = "'salmon' is the farmed good. Give the stock another name, like wild_salmon."
            species.refuse(record.row, "species", reason)
            record.values["species"] = None
            species.complete = False


def _no_rows_of_totals(tables: Tables) -> None:
    """One would pass for another stock or segment, or trip a check on some other table.

    A name like Total stands only for what is both defined and caught.
    """
    catching = tables["catchability"], tables["catches"]
    known = all(each.complete for each in catching) and any(each.records for each in catching)
    for home, key in (("species", ("species",)), ("segments", ("country", "gear"))):
        caught = {_folded(record, key) for each in catching for record in each.records}
        for record in list(tables[home].records):
            labels = [record[name] for name in key]
            uncaught = known and _folded(record, key) not in caught
            if names_a_total(*labels) and (uncaught or None in labels):
                tables[home].refuse_row(record, ROW_OF_TOTALS)
    for kind, home in _HOMES.items():
        defined = {_folded(record, (kind,)) for record in tables[home].records}
        for table, record, column in _uses(tables, kind):
            stray = names_a_total(record[column]) and _folded(record, (column,)) not in defined
            if stray and tables[home].records and record in table.records:
                table.refuse_row(record, ROW_OF_TOTALS)


def _folded(record: Record, columns: Iterable[str]) -> tuple[str, ...]:
    return tuple(fold_label(record[column] or "") for column in columns)


def _uses(tables: Tables, kind: str) -> list[_Use]:
    kinds = (kind, "good") if kind == "species" else (kind,)
    return [
        (table, record, column.name)
        for table in tables.values()
        for column in table.spec.columns
        if column.refers_to in kinds
        for record in table.records
        if record[column.name] is not None
    ]


def _define(table: ReadTable, column: str) -> dict[str, Record]:
    """The first row of each label, by its folded form. Later rows take that row's spelling."""
    first: dict[str, Record] = {}
    for record in table.records:
        if (name := record[column]) is not None:
            record.values[column] = first.setdefault(fold_label(name), record)[column]
    return first


def _resolve(home: ReadTable, kind: str, uses: list[_Use]) -> None:
    defined = _define(home, kind)
    unused = dict(defined)
    unknown: dict[str, list[tuple[_Use, str]]] = {}
    for table, record, column in uses:
        folded = fold_label(name := record[column])
        if folded in defined:
            record.values[column] = defined[folded][kind]
            unused.pop(folded, None)
        elif folded == SALMON_GOOD and table.spec.name == "elasticities":
            record.values[column] = SALMON_GOOD
        else:
            record.values[column] = None
            table.complete = False
            unknown.setdefault(folded, []).append(((table, record, column), name))
    if not home.complete:
        return
    labels = [record[kind] for record in defined.values()]
    for count, (folded, places) in enumerate(unknown.items()):
        (first, at, _), name = places[0]
        listed = count < MAX_FAULTS  # looking for a near name is slow
        # Where the other tables agree, and none has the defined name, the slip is in that.
        if listed and places[1:] and (near := get_close_matches(folded, unused, n=1)):
            slip = unused.pop(near[0])
            reason = (
                f"no other table has {quoted(slip[kind])}, but {len(places)} cells have "
                f"{quoted(name)}, such as {first.where(at.row)}. Spell them alike."
            )
            home.refuse(slip.row, kind, reason)
            home.complete = False
            continue
        hint = suggest(name, labels) if listed else ""
        for (table, record, column), name in places:
            reason = f"{quoted(name)} is not in the {home.spec.name} table. {hint}"
            table.refuse(record.row, column, reason)


def _segments_exist(segments: ReadTable, *catching: ReadTable) -> None:
    known = {(record["country"], record["gear"]): record for record in segments.records}
    used = {(record["country"], record["gear"]) for each in catching for record in each.records}
    idle = {
        " ".join(key): row for key, row in known.items() if segments.complete and key not in used
    }
    for table in catching if segments.complete else ():
        for record in table.records:
            country, gear = record["country"], record["gear"]
            if not (country and gear) or (country, gear) in known:
                continue
            reason = f"the segments table has no gear {quoted(gear)} for {quoted(country)}."
            listed = len(table.faults) < MAX_FAULTS
            if listed and (near := get_close_matches(f"{country} {gear}", idle, n=1)):
                place = segments.where(idle[near[0]].row)
                reason += f" Is it {quoted(near[0])}, which catches nothing ({place})?"
            table.refuse(record.row, "gear", reason)
