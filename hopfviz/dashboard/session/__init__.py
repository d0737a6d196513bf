"""One visitor's session: the settings that all tabs share, and the work in the background."""
