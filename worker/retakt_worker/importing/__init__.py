"""Reading what users bring: the plant file, event files and ERP exports."""
