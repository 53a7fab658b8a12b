"""How the equilibrium is found. `steps` gives the order, and is the place to start.

A quarter is `economy`, on a `grid` and through `kernels`. Then come the `stationary` world and
`waiting` in it, `beliefs` over `histories`, `visits` to them, the `labour_market` and `foresight`.
"""
