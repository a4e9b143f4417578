"""The window calendar, one window's fit, and batches on Dask."""
