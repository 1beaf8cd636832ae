"""Results as JSON, CSV, VTU and DXF."""
