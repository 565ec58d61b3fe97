"""Plan where trailer-mounted base stations restore coverage after a disaster."""
