"""From equilibria to a dataset: `variables` by state, their `history`, and groups of `regions`."""
