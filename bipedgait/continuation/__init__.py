"""Newton, pseudo-arclength, homotopy and roots. Nothing here knows of robots."""
