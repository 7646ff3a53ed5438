"""Liquid mixtures under an ideal vapour."""
