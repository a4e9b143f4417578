"""What the reports say, in no particular format."""
