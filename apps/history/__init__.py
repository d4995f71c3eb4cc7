"""The draft's past: each object's history, and going back by undo, revert or reset."""
