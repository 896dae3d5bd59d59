"""What a field crew should know: `findings` works it out, with `remedies`, and `content` holds it."""
