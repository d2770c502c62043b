"""CrossHair contracts. Each harness takes plain integers and calls the shipped functions."""
