"""The one reader of matrices, for files, frames and arrays, and for instances and answers alike.

`header.py` finds the header among a file's rows, and `objects.py` takes a frame or an array apart.
Both hand their columns to `reading.py`, which tells labels and margins from the numbers.
"""
