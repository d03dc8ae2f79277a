"""From analyses to findings. Nothing here reads or writes a file, or knows where it runs."""
