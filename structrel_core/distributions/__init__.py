"""One interface for all distributions: the families, and weighted sums of them."""
