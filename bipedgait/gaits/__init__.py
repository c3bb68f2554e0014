"""Periodic steps: equilibria, families, targets, limits, stability and optimal gaits."""
