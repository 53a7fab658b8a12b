"""The model, to read beside the paper: the blocks in `equations`, joined in `economies`.

`blueprint` is their vocabulary and `structure` their switches. `calibration` fits them to a
`coarse_table`, and to the `export_targets` by the closed forms in `exporters`.
`doubts` says which values put an equilibrium in doubt.
"""
