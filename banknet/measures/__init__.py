"""What a study measures. `contract.py` says what a measure is, and `registry.py` lists them."""
