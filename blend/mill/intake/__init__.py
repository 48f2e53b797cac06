"""Files that are handed in: how they are read and taken, and the answers kept about them."""
