"""The papers' own figures, redrawn from our solutions: a file a paper, and their catalogue."""
