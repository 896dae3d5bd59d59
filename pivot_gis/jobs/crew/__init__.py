"""A field crew's sheet and phone files: `findings` works out what to say, and `files` writes it."""
