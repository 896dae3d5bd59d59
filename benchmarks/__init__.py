"""Speed and memory, as `docs/performance.md` describes; and the diagnosis, as `docs/validation.md` does."""
