"""What each theorem's algorithm returns beside its answer, so that its checker can verify it."""
