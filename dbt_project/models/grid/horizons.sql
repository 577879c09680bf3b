-- Each horizon with the slot that its target period falls in: the target's weekday, for daily data.
{% set s = settings() %}

select
    n as horizon,
    ({{ s.stride }} - n) % {{ s.cycle }} as slot
from {{ integers(1, s.last_horizon) }} as steps
