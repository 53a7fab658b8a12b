"""One firm's `equations`, the wedges of each state (`regimes`), then the `aggregates`."""
