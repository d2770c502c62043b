"""Model files: an instance as an integer program in LP or MPS format, and such a program read."""
