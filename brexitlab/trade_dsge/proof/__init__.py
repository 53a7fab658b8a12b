"""The model again, from the dataset alone. Start at `conditions`. It ties the `nodes` to the
`question`, their `calibration` and their `beliefs`, tests `one_sector` or `two_sectors` and their
`households`, and then the reported `findings`, which are changes in `series`.
"""
