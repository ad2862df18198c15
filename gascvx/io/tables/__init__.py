"""Tables: workbooks, CSV files and DataFrames."""
