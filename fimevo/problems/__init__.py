"""What is asked for: the problem, its constraints, targets and objective, and how seeds score."""
