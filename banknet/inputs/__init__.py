"""Users' files to a Panel."""
