"""The elastic forces, load factor and mechanism of given samples of a frame."""
