"""Finding the equilibrium.

`static` solves one state. The rest is for capital: `forest` lists the years of every history, and
`dynamic` solves them all, taking turns between the households' `saving` and the world's markets.
Those are evaluated in a `batch` of years and corrected by a `linearised` model.
"""
