"""Walking gaits from a biped's URDF, with no initial guess."""
