import os

import pytest

from running import REAL_DATA, Finished, train

pytest_plugins = ["builds.layouts", "builds.long_shop", "builds.nightly", "builds.short_shop", "builds.tuned"]
pytest_plugins += ["postgres.server"]

# Tests share two cores, and OpenMP's threads would spin while they wait for one.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

# Each group runs on one worker, which builds for it once. They start in this order, the longest first, so that short
# tests are left to even out the end.
GROUPS = {
    "layouts": {"favorita_build", "m5_build", "bimbo_build", "dmc2020_build"},
    "shops": {"long_shop", "short_shop"},
    "nightly": {"first_run"},
    "tuned": {"tuned"},
    "sample": {"sample_run"},
}
# The quick tests do without these builds: they keep one competition's layout, and leave out the search and PostgreSQL.
SLOW_BUILDS = {"m5_build", "dmc2020_build", "bimbo_build", "tuned", "postgres_server"}


def builds_of(item):
    """A test's fixtures, and the build of the layout that its parameter `build` or `dataset` names."""
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return {*item.fixturenames, *(f"{parameters[name]}_build" for name in ("build", "dataset") if name in parameters)}


def shared_group(item):
    """The group of the engine or the build that a test shares with those of other files, if there is one."""
    for engine in ("spark", "dask"):
        if item.get_closest_marker(engine):
            return engine
    return next((group for group, builds in GROUPS.items() if builds & builds_of(item)), None)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a build go to one worker, and so do the other tests of a file."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(shared_group(item) or item.path.stem))
        if item.path.parent.name == "end_to_end" or SLOW_BUILDS & builds_of(item):
            item.add_marker(pytest.mark.slow)
    places = {group: place for place, group in enumerate(GROUPS)}
    items.sort(key=lambda item: places.get(shared_group(item), len(places)))


@pytest.fixture(scope="session")
def sample_run(tmp_path_factory) -> Finished:
    """One run on the bundled sample. Tests that write take a `copy_to` of it."""
    return train("run", "--set", "rounds=40", out=tmp_path_factory.mktemp("sample"))


@pytest.fixture(scope="session")
def real_data():
    if not REAL_DATA.is_dir():
        pytest.skip("the real data sets are not beside the checkout")
    return REAL_DATA
