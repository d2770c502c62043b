"""The figures of `draw`. Only this package imports matplotlib."""
