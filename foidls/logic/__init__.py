"""One typed logic for both dialects: vocabularies, formulas, theories and partial structures."""
