from hypothesis import settings

# The same examples at every run, and no verdict that depends on the machine's speed.
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=150)
settings.load_profile("seeded")
