"""The model again, from the dataset alone: `quarter`, `replay`, `findings`, then `conditions`."""
