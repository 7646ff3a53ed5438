"""A solute's Hansen sphere."""
