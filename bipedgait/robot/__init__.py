"""A URDF and a config go in; a checked `Biped` comes out."""
