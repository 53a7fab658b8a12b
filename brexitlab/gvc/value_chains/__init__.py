"""Value chains. Read `accounting`, then `bilateral`; `leontief` solves for them, and `measures`
makes the dataset.
"""
