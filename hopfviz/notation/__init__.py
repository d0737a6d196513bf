"""Text to states, operators and matrices. Text is parsed, never evaluated."""
