"""Results on disk: saved files, exported tables and figures, and reports."""
