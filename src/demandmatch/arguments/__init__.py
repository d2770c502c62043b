"""The validation of what users pass in, and the notes on whatever had to be assumed."""
