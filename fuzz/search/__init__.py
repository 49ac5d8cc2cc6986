"""What is checked on one case, and how a failing case is made small."""
