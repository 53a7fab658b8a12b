"""The parts of `checks`. None of them knows the solver, or the SymPy equations."""
