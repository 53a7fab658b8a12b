"""The `experiments` add nodes to a `ledger`, each solved by `newton` through `elimination`."""
