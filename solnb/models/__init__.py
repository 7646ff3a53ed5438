"""Equations on plain NumPy arrays in SI units. Internal: `solnb` exports what is public."""
