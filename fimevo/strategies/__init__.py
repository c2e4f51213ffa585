"""How nodes are proposed: community detectors, node scorers and node selectors."""
