"""A PyPSA network as a case with the same optimum. The equations are those of PyPSA 1.4."""
