"""Networks to degrees, flows, event effects and checks."""
