"""The one place where users' files are opened, decoded and written."""
