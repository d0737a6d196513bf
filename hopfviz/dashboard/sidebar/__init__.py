"""The controls that all tabs share: the model, the initial state and the time span."""
