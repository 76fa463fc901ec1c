"""The two entry points through which networkx finds the backend "lowdeg"."""
