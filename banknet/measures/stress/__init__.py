"""Stress: how volatile banks are against their usual level, and which way their prices went."""
