"""CSV, as analysers, oscilloscopes, spreadsheets and scripts write it."""
