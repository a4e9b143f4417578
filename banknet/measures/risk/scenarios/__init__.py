"""Answers to "what if these banks fall", and how such answers have fared."""
