"""Results for people: terminal tables, Markdown and LaTeX, pictures and the HTML report."""
