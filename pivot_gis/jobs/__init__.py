"""What users ask for, one job a file, shared by the command line and QGIS."""
