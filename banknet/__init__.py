"""How connected banks are, within and across countries."""
