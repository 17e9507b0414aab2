"""Kinds of value that scenario keys take."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

T = TypeVar("T")

Fraction = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]


class Section(BaseModel):
    """A table of a scenario file."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


def _is_year(key: Any) -> bool:
    return str(key).isdecimal()


def _shape(value: Any) -> str:
    return "<table>" if isinstance(value, Mapping) else "<one>"


def _species_shape(value: Any) -> str:
    by_species = isinstance(value, Mapping) and not all(map(_is_year, value))
    return "<table>" if by_species else "<one>"


# TOML keys are always text.
WholeKey = Annotated[int, BeforeValidator(lambda key: int(key) if _is_year(key) else key)]

# One value for every year, or a table of years whose values each hold until the next.
ByYear = Annotated[
    Annotated[T, Tag("<one>")] | Annotated[dict[WholeKey, T], Tag("<table>")], Discriminator(_shape)
]
# One value for every species, or a table of species.
BySpecies = Annotated[
    Annotated[T, Tag("<one>")] | Annotated[dict[str, T], Tag("<table>")],
    Discriminator(_species_shape),
]


def in_year(schedule: Any, year: int, default: Any) -> Any:
    """A `ByYear` value in one year; `default` if it is unset or has not begun."""
    if isinstance(schedule, Mapping):
        begun = [start for start in schedule if start <= year]
        return schedule[max(begun)] if begun else default
    return default if schedule is None else schedule


def named_species(value: Any) -> list[str]:
    return list(value) if _species_shape(value) == "<table>" else []


def for_species(value: Any, species: str) -> Any:
    """A `BySpecies` value for one species; None if the table leaves it out."""
    return value.get(species) if named_species(value) else value
