"""Gaits as users hold them: objects, motions and files."""
