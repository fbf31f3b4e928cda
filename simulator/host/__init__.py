"""What the machine needs of the host: files, volumes, input and time."""
