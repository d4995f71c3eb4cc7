"""The pages of ATC groups and their cables."""
