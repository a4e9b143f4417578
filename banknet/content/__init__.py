"""What a report is made of: plain blocks, and the spelling of numbers and dates."""
