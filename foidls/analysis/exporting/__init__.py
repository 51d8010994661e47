"""A problem in other forms: normal forms, Datalog, bounds and SQL, as text."""
