"""The ATC groups, code tables, coders and rooms that a layout calls for."""
