"""The rule set as a program for clingo."""
