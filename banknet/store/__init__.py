"""A study's folder: writing it safely, and reading its tables. It knows no measure."""
