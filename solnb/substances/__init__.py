"""Constants and reference properties of pure substances. Internal."""
