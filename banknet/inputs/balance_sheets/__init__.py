"""The user's file of market caps and liabilities, which SRISK and losses in money need."""
