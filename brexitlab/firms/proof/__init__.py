"""The firm model written again in plain NumPy, so that `checks` owes the solver nothing."""
