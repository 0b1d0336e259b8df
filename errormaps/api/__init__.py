"""The REST API: one module of routes for each kind of resource."""
