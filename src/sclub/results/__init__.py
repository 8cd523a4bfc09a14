"""What a solve returns, the JSON that it is saved as, and the check of a saved answer against its input."""
