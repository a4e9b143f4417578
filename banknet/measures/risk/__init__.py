"""What a fall would mean: scenarios, and the standard measures of systemic risk."""
