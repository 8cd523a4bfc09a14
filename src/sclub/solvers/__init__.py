"""Solvers take arrays, s and a stop flag. They know nothing of labels, files or the terminal."""
