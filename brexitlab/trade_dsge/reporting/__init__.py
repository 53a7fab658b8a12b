"""From solved nodes to a dataset: the measures of `welfare`, the other `variables`, the same for
whole groups of `regions`, and what is `stored` for the proof.
"""
