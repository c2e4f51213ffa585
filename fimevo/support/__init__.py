"""Private plumbing that knows nothing of networks: errors, files, settings, progress."""
