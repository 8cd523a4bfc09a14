"""The MaxSAT engine. It runs in a child process, so that it can be stopped at once, or die, without harm."""
