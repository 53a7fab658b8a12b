"""Start at `datasets`, which joins the `variables`, `cross_section` and `stored_solution`."""
