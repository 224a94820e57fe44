"""The HTTP service: thin routes and pages over the lower layers."""
