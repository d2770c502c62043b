"""z3 proofs of the steps that the theorems rest on, with no bound on size."""
