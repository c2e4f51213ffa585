"""How influence spreads: cascade models, fixed worlds to search on, and fresh worlds to score on."""
