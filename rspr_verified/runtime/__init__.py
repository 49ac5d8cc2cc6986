"""What a long run needs from the system: workers, journals, atomic files and progress."""
