"""The rules behind `Checker`. They watch the model, which knows nothing of them."""
