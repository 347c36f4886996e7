"""Results as rows, text reports and plots, and the files they go to."""
