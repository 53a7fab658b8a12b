"""What is made from the SymPy equations: by `generation`, `programs` for the `interpreter`, which
the `cache` keeps; the equations of the `manual`; and the file for `dynare`.
"""
