"""A machine while it is being edited in a form."""
