"""`verify.py`: the proved checker of results in one file that needs nothing but Python."""
