"""The baseline again, one series and one period at a time, from the cleaned demand and the events.

It covers days, weeks and months on the plain scale, and leaves out the totals. Periods count from the shop's first, and
NaN stands for what is unknown. Each constant is stated here a second time, so a change to one is made in both places.
"""
