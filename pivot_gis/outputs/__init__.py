"""Sentences, tables, figures and files, made from a job's numbers: a file or folder for each job."""
