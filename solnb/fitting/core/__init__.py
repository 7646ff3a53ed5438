"""What every kind of fit shares."""
