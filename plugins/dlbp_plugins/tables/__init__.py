"""Task tables and plan sheets, in and out. `dlbp_plugins.readers` registers them."""
