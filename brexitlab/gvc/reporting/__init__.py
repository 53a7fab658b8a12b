"""From equilibria to a dataset.

`variables` by state and their `history`, or the `paths` with capital; the `sources` of each gain or
loss; the `new_tables`; groups of `regions`; and the `remarks` that go with them.
"""
