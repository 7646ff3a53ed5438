"""Models of a solid's solubility."""
