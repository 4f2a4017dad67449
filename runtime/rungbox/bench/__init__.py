"""The project file, and the running of what it describes."""
