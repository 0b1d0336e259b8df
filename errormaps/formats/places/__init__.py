"""Named areas to go to or to plan for: countries, China's divisions, cities, and a bureau's own boundary files."""
