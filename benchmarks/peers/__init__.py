"""sclub beside the baselines, on the same instances, cores and time limit."""
