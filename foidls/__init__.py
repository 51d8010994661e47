"""A language server and linter for FO(ID) specifications."""
