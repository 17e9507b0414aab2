"""The codes and names that ICES's files have for species and countries."""

from northsea.inputs.names import fold_name

# FAO's code, which also starts an ICES stock code: our name, FAO's and the scientific one.
_SPECIES = {
    "cod": ("cod", "Atlantic cod", "Gadus morhua"),
    "had": ("haddock", "Haddock", "Melanogrammus aeglefinus"),
    "nep": ("nephrops", "Norway lobster", "Nephrops norvegicus"),
    "ple": ("plaice", "European plaice", "Pleuronectes platessa"),
    "pok": ("saithe", "Saithe(=Pollock)", "Pollachius virens"),
    "sol": ("sole", "Common sole", "Solea solea"),
    "whg": ("whiting", "Whiting", "Merlangius merlangus"),
    "bll": ("brill", "Brill", "Scophthalmus rhombus"),
    "bss": ("seabass", "European seabass", "Dicentrarchus labrax"),
    "dab": ("dab", "Common dab", "Limanda limanda"),
    "fle": ("flounder", "European flounder", "Platichthys flesus"),
    "her": ("herring", "Atlantic herring", "Clupea harengus"),
    "hke": ("hake", "European hake", "Merluccius merluccius"),
    "hom": ("horse_mackerel", "Atlantic horse mackerel", "Trachurus trachurus"),
    "lem": ("lemon_sole", "Lemon sole", "Microstomus kitt"),
    "lin": ("ling", "Ling", "Molva molva"),
    "mac": ("mackerel", "Atlantic mackerel", "Scomber scombrus"),
    "nop": ("norway_pout", "Norway pout", "Trisopterus esmarkii"),
    "pra": ("northern_prawn", "Northern prawn", "Pandalus borealis"),
    "spr": ("sprat", "European sprat", "Sprattus sprattus"),
    "tur": ("turbot", "Turbot", "Scophthalmus maximus", "Psetta maxima"),
    "whb": ("blue_whiting", "Blue whiting(=Poutassou)", "Micromesistius poutassou"),
}
# STECF's three letters: the catch statistics' two, and names.
_COUNTRIES = {
    "BEL": ("BE", "Belgium"),
    "DEU": ("DE", "Germany"),
    "DNK": ("DK", "Denmark"),
    "ESP": ("ES", "Spain"),
    "EST": ("EE", "Estonia"),
    "FIN": ("FI", "Finland"),
    "FRA": ("FR", "France"),
    "FRO": ("FO", "Faroe Islands", "Faeroe Islands"),
    "GBR": ("GB", "UK", "United Kingdom"),
    "GRL": ("GL", "Greenland"),
    "IRL": ("IE", "Ireland"),
    "ISL": ("IS", "Iceland"),
    "LTU": ("LT", "Lithuania"),
    "LVA": ("LV", "Latvia"),
    "NLD": ("NL", "Netherlands"),
    "NOR": ("NO", "Norway"),
    "POL": ("PL", "Poland"),
    "PRT": ("PT", "Portugal"),
    "RUS": ("RU", "Russian Federation", "Russia"),
    "SWE": ("SE", "Sweden"),
}
_SPECIES_CODES = {fold_name(n): c for c, names in _SPECIES.items() for n in (c, *names)}
_COUNTRY_CODES = {fold_name(n): c for c, names in _COUNTRIES.items() for n in (c, *names)}


def known_species(name: str) -> str:
    """FAO's code in small letters, or "" if the name is not one of those above."""
    return _SPECIES_CODES.get(fold_name(name), "")


def species_code(name: str) -> str:
    """The same for any spelling of one species."""
    return known_species(name) or fold_name(name)


def common_name(code: str) -> str:
    return _SPECIES.get(code.lower(), ("",))[0]


def country_code(name: str) -> str:
    """Three letters where the country is known, and otherwise the name as it is."""
    # The historical statistics split these two, as in "UK - Scotland" and "Germany, Fed. Rep. of".
    whole = name.split(",")[0].split(" - ")[0]
    return _COUNTRY_CODES.get(fold_name(whole), name)
