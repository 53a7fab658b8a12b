"""The Armington world: its `equations`, their `calibration` to a table, and `capital`."""
