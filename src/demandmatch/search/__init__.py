"""The fast and exact search behind the methods `auto` and `exact`. Private."""
