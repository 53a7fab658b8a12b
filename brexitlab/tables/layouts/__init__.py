"""The publishers' layouts. Each finds labels and numbers; `assembly` makes the table of them."""
