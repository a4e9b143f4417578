"""A study to figures, HTML, PDF and Excel."""
