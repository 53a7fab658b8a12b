"""Value chains. Read `accounting`; `leontief` solves for it, and `measures` makes the dataset."""
