"""The machine we run on: its disk and its processes. The command, the server and the Python API share it."""
