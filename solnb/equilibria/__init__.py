"""Solvers shared by all models, with labelled results. Internal: see `solnb` for the API."""
