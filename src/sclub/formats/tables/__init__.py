"""What a table holds: its separator, its header, and whether its rows are edges, intervals or a matrix."""
