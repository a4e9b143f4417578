"""A study's tables and its folder on disk."""
