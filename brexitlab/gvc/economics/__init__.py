"""The Armington world. Read `equations`, then `calibration`, which fits them to a table."""
