"""Series of what happened, to fit the model to or to score it on."""
