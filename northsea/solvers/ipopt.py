"""Loading Ipopt, which pip cannot install on every machine, and what to say without it."""

import platform
import sys
import sysconfig
from typing import Any

from northsea.errors import SolverError

# Where cyipopt-wheels has a build. pyproject.toml has the same list as markers.
_WHEEL_PLATFORMS = ("linux-x86_64", "linux-aarch64", "win-amd64", "darwin-arm64")
_NEWEST_WHEEL_PYTHON = (3, 13)
_PIP = "'pip install cyipopt-wheels==1.7.0.dev0'"
_CONDA = (
    "run 'conda create -n northsea -c conda-forge cyipopt pip', activate that environment, and "
    "run 'pip install .' in northsea's folder"
)


class MissingIpoptError(SolverError):
    """A problem needs Ipopt, and this installation has none that loads."""


def import_ipopt() -> Any:
    try:
        import cyipopt
    except (ImportError, OSError) as error:
        raise MissingIpoptError(
            f"This needs the Ipopt solver, which could not be loaded ({error}). {install_advice()}"
        ) from error
    return cyipopt


def has_ipopt() -> bool:
    try:
        import_ipopt()
    except MissingIpoptError:
        return False
    return True


def install_advice() -> str:
    """An install that works on this Python and this machine."""
    machine = sysconfig.get_platform()
    if sys.platform == "darwin":  # a universal build names no processor
        machine = f"darwin-{platform.machine()}"
    if machine == "win-arm64":
        return (
            "To get Ipopt on Windows on ARM, install northsea under the x64 build of Python 3.13, "
            f"and run {_PIP} there."
        )
    if machine not in _WHEEL_PLATFORMS:
        return f"To get Ipopt, {_CONDA}."
    if sys.version_info[:2] > _NEWEST_WHEEL_PYTHON:
        return f"To get Ipopt, install northsea under Python 3.13. Or {_CONDA}."
    return f"To get Ipopt, run {_PIP}. Or {_CONDA}."
