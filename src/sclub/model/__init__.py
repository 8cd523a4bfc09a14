"""The data that every other part shares: graphs, intervals, weights and solutions."""
