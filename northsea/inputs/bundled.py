"""Where the bundled data sets and scenarios are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries them inside the package; a checkout keeps them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "scenarios").is_dir() else _PACKAGE.parent


def bundled_data_sets() -> dict[str, Path]:
    return {path.parent.name: path.parent for path in sorted(_ROOT.glob("data/*/settings.csv"))}


def bundled_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_ROOT.glob("scenarios/*.toml"))}
