"""Places in files, and findings about them: the words that every layer shares."""
