"""Where many pairs are computed: here, on this machine's cores, or on a cluster."""
