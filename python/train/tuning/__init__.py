"""Searching for better settings, and keeping what the search found."""
