"""The equilibrium `conditions` again, from the dataset alone."""
