"""Text in, one tree for both dialects out. This layer knows nothing of what names mean."""
