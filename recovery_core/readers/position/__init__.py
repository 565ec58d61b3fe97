"""Where each row of a table lies, in longitude and latitude."""
