"""Objectives, solvers, uncertainty and model choice. Internal: `solnb` exports what is public."""
