"""The figures. Only these modules and the crew's sheet load matplotlib, which is slow to import."""
