"""Text to trees, for both dialects. Knows no meaning."""
