"""Within `limits`, `experiments` add nodes to a `ledger`, by `newton` through `elimination`."""
