"""The interactive report, as one HTML file."""
