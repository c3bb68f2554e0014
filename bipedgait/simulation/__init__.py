"""Checking and walking gaits on the floating-base model, with none of the solver's dynamics."""
