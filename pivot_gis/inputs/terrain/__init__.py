"""DEMs, surveys and profiles; `opening` tells them apart."""
