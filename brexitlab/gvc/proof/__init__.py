"""Proof of a result, apart from the solver.

`conditions` gathers it: the tie to the `question`, the `markets` rebuilt from the stored solution,
the `findings` that follow from them, their `history`, and with capital its `accumulation`.
"""
