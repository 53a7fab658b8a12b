"""The model, to read beside the paper: the blocks in `equations`, joined in `economies`.

`blueprint` is their vocabulary and `structure` their switches. `calibration` fits them to a
`coarse_table`, with the closed forms in `exporters`.
"""
