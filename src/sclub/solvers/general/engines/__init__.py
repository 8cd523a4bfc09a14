"""The SAT and integer-programming engines, which run in child processes so that they can be stopped or can die."""
