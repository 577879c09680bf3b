import os

import pytest

from running import REAL_DATA, Finished, train

pytest_plugins = ["builds.layouts", "builds.long_shop", "builds.nightly", "builds.short_shop", "builds.tuned"]

# Tests share two cores, and OpenMP's threads would spin while they wait for one.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

SHARED_BUILDS = {
    **dict.fromkeys(["build", "favorita_build", "m5_build", "bimbo_build", "dmc2020_build"], "layouts"),
    **{name: name for name in ("first_run", "tuned", "sample_run", "long_shop", "short_shop")},
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a build go to one worker, and so do the other tests of a file."""
    for item in items:
        group = next((group for name, group in SHARED_BUILDS.items() if name in item.fixturenames), item.path.stem)
        item.add_marker(pytest.mark.xdist_group(group))
        if item.path.parent.name == "end_to_end":
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def sample_run(tmp_path_factory) -> Finished:
    """One run on the bundled sample. Tests that write take a `copy_to` of it."""
    return train("run", "--set", "rounds=40", out=tmp_path_factory.mktemp("sample"))


@pytest.fixture(scope="session")
def real_data():
    if not REAL_DATA.is_dir():
        pytest.skip("the real data sets are not beside the checkout")
    return REAL_DATA
