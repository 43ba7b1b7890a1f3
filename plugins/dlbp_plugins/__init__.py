"""The built-in plugins. Like any third party, they import only the public names of dlbp."""
