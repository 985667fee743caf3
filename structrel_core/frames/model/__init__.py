"""A frame as it was described, checked and put into arrays."""
