"""The dataset schema, units, shipped tables and readers. Internal: see `solnb` for the API."""
