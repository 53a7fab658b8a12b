"""The model again, from the dataset alone. Start at `conditions`. It reads the `nodes`, tests
`one_sector` or `two_sectors` and their `households`, and then the reported `findings`.
"""
