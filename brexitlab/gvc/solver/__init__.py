"""Finding the equilibrium.

A `question` has each state solved by `static`, with Newton steps from a `linearised` model and its
`links`. With capital, `forest` lists the years of every history and `dynamic` solves them all,
taking turns between the households' `saving` and the markets of a `batch` of years.
"""
