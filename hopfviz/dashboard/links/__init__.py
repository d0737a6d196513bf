"""The page's settings as a URL, and back."""
