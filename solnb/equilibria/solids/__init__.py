"""A solid in a fluid, by an equation of state."""
