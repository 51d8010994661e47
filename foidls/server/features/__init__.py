"""One module for each feature. Its `FEATURES` say which messages it handles."""
