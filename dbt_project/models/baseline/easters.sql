-- Easter Sunday of each year, in days since 1970.
{{ config(enabled=settings().has_special_days, materialized='ephemeral') }}

with years as (

    select distinct
        year(label) as year_number,
        year(label) % 19 as golden,
        floor(year(label) / 100) as century
    from {{ ref('shelfcast', 'periods') }}

),

-- Gauss' rule for the full moon of spring, in days after 21 March.
moons as (

    select
        *,
        (19 * golden + 15 + century - floor(century / 4) - floor((8 * century + 13) / 25)) % 30 as moon,
        {{ day_number('make_date(year_number, 3, 21)') }} as equinox
    from years

),

full_moons as (

    select
        year_number,
        equinox + moon - case when moon = 29 or (moon = 28 and golden > 10) then 1 else 0 end as full_moon
    from moons

)

-- Easter is the Sunday after it. Day 3 of 1970 was a Sunday.
select
    year_number,
    cast(full_moon + 7 - ((full_moon - 3) % 7 + 7) % 7 as int) as easter
from full_moons
