"""Syntax trees to logic: names, types, includes and problems."""
