"""What can be said of a code from its graph alone."""
