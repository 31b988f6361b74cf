"""Elements as data: their structure, their forms in memory, and their encodings."""
