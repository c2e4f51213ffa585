"""The paper's Algorithms 2 to 4, its survival rule, and swap search: plain functions over individuals."""
