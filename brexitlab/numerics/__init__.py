"""What the solvers share: array types, Anderson mixing, threads and compiled kernels."""
