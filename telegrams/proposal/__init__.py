"""From the layout to the groups, coders and code tables that it calls for."""
