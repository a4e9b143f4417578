"""Causal discovery on arrays."""
