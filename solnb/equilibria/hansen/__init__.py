"""Hansen parameters of solvents and blends."""
