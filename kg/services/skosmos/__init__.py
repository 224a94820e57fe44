"""The replies of Skosmos's REST API, for the cataloguing clients that speak it."""
