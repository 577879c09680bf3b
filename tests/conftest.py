import os

import pytest

from running import REAL_DATA, ROOT, Finished, train

# Tests share two cores, and OpenMP's threads would spin while they wait for one.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of a folder share their builds, so they go to one worker."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(item.path.relative_to(ROOT / "tests").parts[0]))


@pytest.fixture(scope="session")
def sample_run(tmp_path_factory) -> Finished:
    """One run on the bundled sample. Tests that write take a `copy_to` of it."""
    return train("run", "--set", "rounds=40", out=tmp_path_factory.mktemp("sample"))


@pytest.fixture(scope="session")
def real_data():
    if not REAL_DATA.is_dir():
        pytest.skip("the real data sets are not beside the checkout")
    return REAL_DATA
