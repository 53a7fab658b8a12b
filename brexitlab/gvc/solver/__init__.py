"""How the equilibrium is found. `static` solves one state's."""
