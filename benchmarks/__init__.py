"""Data generators, peers and measurements that Shelfcast is compared by."""
