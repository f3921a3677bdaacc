"""Full screens, one for each number key."""
