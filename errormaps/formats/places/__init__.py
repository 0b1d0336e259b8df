"""Named areas to go to or to plan for: China's divisions, and a bureau's own boundary files."""
