"""From solved nodes to a dataset: the measures of `welfare`, then the other `variables`."""
