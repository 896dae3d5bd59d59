"""The ground under a machine: DEMs, surveys and profiles behind one interface."""
