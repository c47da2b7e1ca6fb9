"""Running a module over a corpus: finding the files, spreading the work, and writing the results in order."""
