"""From a plan to the telegrams that its balises and coders are to send."""
