"""What the solvers share: array types, Anderson mixing and the decorator of compiled kernels."""
