import copy
import gc
import os
from importlib.util import find_spec

import pytest

# The arrays are small, and test processes already fill the cores.
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")

# As the command does. With every library loaded, frequent collections take a tenth of the time.
gc.set_threshold(50_000)

HAS_IPOPT = find_spec("cyipopt") is not None
NO_IPOPT = "Ipopt is not installed: see docs/install.md"


@pytest.fixture(scope="session", autouse=True)
def each_data_set_is_read_once():
    """Reading takes as long as a short run, and hundreds of runs read the same few data sets."""
    from northsea.simulation import loading

    read, seen = loading.read_data_set, {}

    def remembered(path):
        try:
            files = sorted(path.iterdir()) if path.is_dir() else [path]
            key = (path, *((each.name, each.read_bytes()) for each in files))
        except OSError:
            return read(path)
        if key not in seen:
            seen[key] = read(path)
        return copy.deepcopy(seen[key])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(loading, "read_data_set", remembered)
        yield


@pytest.fixture
def distributed(monkeypatch):
    import distributed

    # Dask otherwise finds its own address from the route to a public one.
    monkeypatch.setattr(distributed.utils, "_get_ip", lambda *_, **__: "127.0.0.1")
    return distributed


def pytest_configure(config):
    config.addinivalue_line("markers", "ipopt: checks figures that only Ipopt reaches")


def pytest_runtest_setup(item):
    if not HAS_IPOPT and item.get_closest_marker("ipopt"):
        pytest.skip(NO_IPOPT)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """On a machine that has no Ipopt, a test that stops for want of it is skipped."""
    try:
        return (yield)
    except Exception as error:
        if not HAS_IPOPT and "This needs the Ipopt solver" in str(error):
            pytest.skip(NO_IPOPT)
        raise
