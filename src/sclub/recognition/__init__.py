"""Recognising graph classes in near-linear time, with evidence for yes and for no.

One search, ``chordal.eliminate``, renumbers the chordal components. Every other test reads its result.
"""
