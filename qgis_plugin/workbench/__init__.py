"""The workbench: a dock that calls the core in the background, and computes nothing itself."""
