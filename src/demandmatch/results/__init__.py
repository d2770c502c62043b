"""What `solve` and `schedule` return to a user, with their ways of showing themselves."""
