"""What compiled code runs on: values, memory, variables, blocks, and the closures."""
