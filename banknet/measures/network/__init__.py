"""The directed network of banks in each window, and its degrees."""
