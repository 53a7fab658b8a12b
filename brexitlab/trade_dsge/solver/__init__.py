"""Within `limits`, the `experiments` add a tree and its `foresight` paths to a `ledger`. Each
`forest` is solved by `newton`, whose steps come from `elimination` and its compiled `kernels`.
"""
