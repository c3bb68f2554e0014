"""Floating-base dynamics that share no code with the solver: checks and closed-loop walking."""
