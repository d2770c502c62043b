"""Reading other solvers' answers and prices, and writing an answer as the user's own rows."""
