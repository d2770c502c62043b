"""The floating-point LP solvers that guide the branch and cut. Nothing they say is trusted."""
