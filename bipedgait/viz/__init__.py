"""MeshCat scenes and Matplotlib figures."""
