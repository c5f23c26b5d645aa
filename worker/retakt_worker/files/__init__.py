"""Files in and out: the plant file, event files, order files and written plans."""
