"""Flash points of mixtures."""
