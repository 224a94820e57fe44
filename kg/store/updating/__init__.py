"""Updates: a copy of the last snapshot, amended where a small change to the records shows.

The result must equal a full build's. So an update runs the build's own queries and functions, on
just the records that it needs, and gives up for a full build whenever it cannot be sure.
"""
