"""A source and a feature that live in the user's workspace, where an upgrade leaves them alone."""

from datetime import date

import duckdb
import pytest

from importing import days
from manual import shell

FILES = {
    "macros/till.sql": """
        {% macro till_settings(given) %}
            {{ return({'tables': ['demand', 'series'], 'series': ['item'], 'horizon': 3}) }}
        {% endmacro %}
    """,
    "models/stg_till__demand.sql": """
        {{ config(enabled=shelfcast.staged('till')) }}
        {% set columns = {'day': 'date', 'item': 'string', 'sold': 'double'} %}
        select item as attr_item, {{ shelfcast.to_period('day') }} as period, sold as units
        from {{ shelfcast.csv_file(shelfcast.data_file('till.csv'), columns) }} as lines
    """,
    "models/stg_till__series.sql": """
        {{ config(enabled=shelfcast.staged('till')) }}
        select distinct attr_item, 1e0 as weight, null::string as place, false as is_listed,
            null::int as launch_period, null::int as end_period, null::double as unit_value, null::double as stock
        from {{ ref('stg_till__demand') }}
    """,
    "models/features_doubled.sql": "select series_id, period as origin, 2 * units as doubled from {{ ref('history') }}",
    "data/till.csv": "day,item,sold\n" + "".join(f"{day},tea,4\n{day},milk,9\n" for day in days(70, date(2025, 1, 1))),
}


def test_a_workspace_holds_a_source_and_a_feature_of_its_own(tmp_path):
    shell("python -m train init", tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)

    shell("python -m train run --dataset till --set 'extra_features=[doubled]'", tmp_path)

    with duckdb.connect(tmp_path / "published" / "forecasts.duckdb", read_only=True) as published:
        forecasts = dict(published.sql("select item, avg(forecast) from forecasts group by item").fetchall())
        assert forecasts == pytest.approx({"tea": 4, "milk": 9}, rel=0.1)
        assert published.sql("select name from feature_catalog where family = 'doubled'").fetchall() == [("doubled",)]
