-- Each horizon with the slot that its target period falls in: the target's weekday, for daily data.
{% set settings = settings() %}

select
    n as horizon,
    ({{ settings.cycle }} - n % {{ settings.cycle }}) % {{ settings.cycle }} as slot
from {{ integers(1, settings.last_horizon) }} as steps
