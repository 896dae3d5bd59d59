"""From the polar array to grids, contours, zones and colour classes."""
