"""One run, from its options to a stored study and its reports."""
