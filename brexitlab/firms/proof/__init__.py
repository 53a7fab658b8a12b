"""Start at `conditions`, which holds a result to the question that it says it answers.

The `question` gives its `labels`. A `replay` of the stored solution, a `quarter` at a time, gives
the `findings`, to set against what is `reported`. `histories` tests the weights of foresight.
Each condition is a list of `gaps`.
"""
