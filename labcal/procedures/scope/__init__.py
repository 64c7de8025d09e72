"""The accredited scope: the least uncertainty that the laboratory may state (its CMC), range by range."""
