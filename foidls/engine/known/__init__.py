"""What can be worked out from the data alone, a set at a time, before any network is built."""
